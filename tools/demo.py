"""A first look at the library: a superheat table, a million states and a set of isentropes, with their times."""

import time
from collections.abc import Callable
from typing import TypeVar

import numpy as np

import thermo_kernels as tk

Result = TypeVar("Result")
ZERO_CELSIUS = 273.15
BAR = 1e5


def timed(work: Callable[[], Result]) -> tuple[Result, str]:
    """Repeat the work, so that the time of compilation can be told from that of the calculation."""
    start = time.perf_counter()
    work()
    work()  # a small call compiles a shortcut when it comes for the second time
    middle = time.perf_counter()
    result = work()
    again = time.perf_counter() - middle
    return result, f"Time: {1e3 * again:.1f} ms. Before that, set-up and two first runs took {middle - start:.2f} s.\n"


def show_table(fluid: tk.Fluid) -> None:
    print("1. A superheat table\n", flush=True)
    T, p = ZERO_CELSIUS + np.arange(0, 81, 20), BAR * np.array([2, 10])
    table, times = timed(lambda: fluid.superheat_table(T=T, p=p, units={"system": "metric", "p": "bar"}))
    print(table, times, sep="\n\n")


def show_grid(fluid: tk.Fluid) -> None:
    print("2. rho, h and s at a million states: 1000 temperatures by 1000 pressures\n", flush=True)
    T, p = ZERO_CELSIUS + np.linspace(-20, 150, 1000)[:, None], BAR * np.geomspace(0.5, 50, 1000)
    (rho, h, _), times = timed(lambda: fluid.props(("rho", "h", "s"), T=T, p=p))
    print("From -20 to 150 degC and from 0.5 to 50 bar, as a gas, a liquid and a supercritical fluid:")
    print(f"rho is {rho.min():.2f} to {rho.max():.0f} kg/m3, and h is {h.min() / 1e3:.1f} to {h.max() / 1e3:.1f} kJ/kg")
    print(f"\n{times}")


def show_isentropes(fluid: tk.Fluid) -> None:
    print("3. 101 isentropes of 1000 states each: suction gas compressed from 3 to 20 bar\n", flush=True)
    p, superheat = BAR * np.linspace(3, 20, 1000), np.linspace(0, 50, 101)
    lines, times = timed(lambda: fluid.isentrope(fluid.props("s", p=p[0], superheat=superheat), p=p))
    print("superheat [K]  suction [degC]  discharge [degC]  work [kJ/kg]")
    for row in range(0, len(superheat), 25):
        T, h = lines.T[row] - ZERO_CELSIUS, lines.h[row] / 1e3
        print(f"{superheat[row]:13.1f}  {T[0]:14.1f}  {T[-1]:16.1f}  {h[-1] - h[0]:12.2f}")
    print(f"\n{times}")


def main() -> None:
    print(f"R134a by its reference equation. Threads: {tk.get_num_threads()}.")
    print("Each task runs three times. The first two include set-up: compiling the solvers, which takes seconds, or")
    print("loading them from the disk if they were compiled before. The third run only calculates.\n")
    fluid = tk.fluid("R134a")
    for show in (show_table, show_grid, show_isentropes):
        show(fluid)
    print("Next, read docs/tutorial.md.")


if __name__ == "__main__":
    main()

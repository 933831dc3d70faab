"""Fit the saturation curves and range limits of Helmholtz fluids, and write each beside its file as .npz.

python -m tools.fit_saturation [FILE.toml ...]        (default: every built-in Helmholtz fluid)
"""

import sys
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path
from typing import Any

import numpy as np

from thermo_kernels._fitting import saturation_curves
from thermo_kernels._fitting.piecewise import Array, fit
from thermo_kernels._fitting.saturation_curves import by_pressure, z_of
from thermo_kernels._fitting.stable_range import melting_line_and_rho_max
from thermo_kernels._kernels.tolerances import ROUNDING, SOLVED
from thermo_kernels._loading.files.fluid_file import parse, read_text
from thermo_kernels._loading.files.helmholtz_file import curves_path, fingerprint, lowest_saturation, read_equation
from thermo_kernels._loading.files.section import Section
from tools.maxwell import Maxwell, has_non_analytic_terms, point
from tools.pseudo_pure import FittedPressures

DATA = Path(__file__).parents[1] / "thermo_kernels" / "data"


def ice_line_of(equation: Any, file: Section) -> dict[str, Array]:
    """The line below which a cold liquid is frozen, if it has one, and a density just short of the liquid's there."""
    for table in file.sections("melting_floor"):
        T, p = np.array(table.numbers("T_K")), np.array(table.numbers("p_Pa"))
        rho = np.full(T.shape, 3.5 * equation.rho_reducing)
        for _ in range(20):
            here = point(equation, T, rho)
            rho = rho + (p - here.p) / here.p_rho
        return {"floor": np.array([T, p, rho * (1 - 3e-4)])}
    return {}


def saturation_of(equation: Any, file: Section, T_min: float) -> tuple[Maxwell | FittedPressures, Array]:
    """The source of the saturated states, and the first edges of the pieces that are to fit them."""
    if "saturation" not in file:
        maxwell = Maxwell(equation, T_min)
        return maxwell, np.linspace(0, z_of(T_min * (1 - 2 * SOLVED), maxwell.critical[0]), 5)
    fitted = FittedPressures(equation, file.section("saturation"), file.number("molar_mass_g_mol") / 1000)
    T_low = fitted.bubble_point(fitted.published(T_min)[1]) - 0.01  # the lowest isobar's liquid is colder than T_min
    return fitted, np.r_[0, np.linspace(fitted.z_bend, z_of(T_low, fitted.critical[0]), 4)]


def generate(path: Path) -> str:
    text = read_text(path)
    file = parse(text, path)
    equation = read_equation(file)
    T_min = lowest_saturation(file)
    with np.errstate(all="ignore"):
        saturation, edges = saturation_of(equation, file, T_min)
        T_critical, p_critical, rho_critical = saturation.critical
        z_min = z_of(T_min * (1 - ROUNDING / 2), T_critical)
        narrowest = (
            2e-5 if has_non_analytic_terms(equation) else 1e-9
        )  # chlorine's equation has a jump 50 microkelvin below Tc
        by_T = fit(
            saturation.curves,
            edges,
            saturation_curves.scales(equation.R, T_critical, 1 / rho_critical),
            narrowest=narrowest,
        )
        by_p = by_pressure(by_T, T_critical, equation.R, 0.0, 0.0, z_min)
        limits = [file.section("range").number(key) for key in ("T_min_K", "T_max_K", "p_max_Pa")]
        melting = [(np.array(line.numbers("T_K")), np.array(line.numbers("p_Pa"))) for line in file.sections("melting")]
        melting_line, rho_max = melting_line_and_rho_max(equation, by_T, T_critical, p_critical, tuple(limits), melting)
    np.savez_compressed(
        curves_path(path),
        fingerprint=fingerprint(text),
        limits=np.array([T_critical, p_critical, rho_critical, rho_max]),
        by_T_edges=by_T.edges,
        by_T=by_T.coefficients,
        by_p_edges=by_p.edges,
        by_p=by_p.coefficients,
        ceiling=melting_line,
        **ice_line_of(equation, file),
    )
    return f"{path.stem}: Tc = {T_critical:.9g} K, {len(by_T.coefficients)} pieces by T, {len(by_p.coefficients)} by p"


def main() -> None:
    paths = [Path(name) for name in sys.argv[1:]] or sorted(
        [*DATA.glob("helmholtz/*.toml"), *DATA.glob("pseudo-pure/*.toml")]
    )
    with ProcessPoolExecutor() as pool:
        jobs = {path: pool.submit(generate, path) for path in paths}
        for path, job in jobs.items():
            print(f"{path.stem}: FAILED: {job.exception()}" if job.exception() else job.result(), flush=True)
    sys.exit(any(job.exception() for job in jobs.values()))


if __name__ == "__main__":
    main()

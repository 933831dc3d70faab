"""A process that holds large arrays loads its kernels gigabytes apart."""

import subprocess
import sys
from pathlib import Path

import pytest
from CoolProp.CoolProp import PropsSI

SCRIPT = """
import mmap
import thermo_kernels as tk
from thermo_kernels._simd import toolchain

load, reserved = toolchain.load, []

def load_far_away(code, symbol):
    # The small mappings fill the gaps that would let the next kernel lie near the last.
    for size in [3 << 30] + [1 << bits for bits in range(26, 11, -1) for _ in range(40)]:
        reserved.append(mmap.mmap(-1, size, flags=mmap.MAP_PRIVATE, prot=0))
    return load(code, symbol)

toolchain.load = load_far_away
print(tk.fluid("R134a").props("h", T=[300.0], p=1e5)[0])
"""


@pytest.mark.skipif(sys.platform != "linux", reason="it reserves address space in Linux's way")
def test_kernels_call_each_other_across_any_distance():
    done = subprocess.run([sys.executable, "-c", SCRIPT], cwd=Path(__file__).parents[2], capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    assert float(done.stdout) == pytest.approx(PropsSI("H", "T", 300, "P", 1e5, "R134a"), rel=1e-9)

"""Build the wheel, with the kernels as LLVM bitcode for each instruction set.

python -m tools.build_wheel [FOLDER]        (the default is dist)

This process runs the library to learn which kernels there are. One more process for each instruction set compiles
them. Those run no kernel, so this machine need not have their instructions. The working tree is left as it is.
"""

import argparse
import os
import pickle
import platform
import shutil
import subprocess
import sys
import tempfile
from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

from thermo_kernels._cli.compile_ahead import compile_kernels
from thermo_kernels._kernels.entries import KernelChoice, linked_so_far
from thermo_kernels._simd import bitcode, cache
from thermo_kernels._simd.compilation import kernel_module, kernel_symbol

ROOT = Path(__file__).parents[1]
LARGEST_WHEEL = 25_000_000  # bytes
_PROJECT_FILES = ("pyproject.toml", "README.md", "LICENSE")
_WORKER = "import pickle, sys, tools.build_wheel as tool; tool.write_bitcode(*pickle.load(sys.stdin.buffer))"


def write_bitcode(choices: Sequence[KernelChoice], folder: Path) -> None:
    """Compile these kernels for the instruction set of this process."""
    kernels = {kernel_symbol(*kernel): kernel for kernel in map(KernelChoice.function_and_signature, choices)}
    for symbol, (function, signature) in kernels.items():
        module = kernel_module(function, signature, symbol)
        members = (*module.functions, *module.global_variables)
        needed = {member.name for member in members if member.is_declaration and not member.name.startswith("llvm.")}
        # The optimiser may call a function of this machine's C library, which another platform lacks.
        if foreign := needed - kernels.keys():
            sys.exit(f"the kernel {function.__name__} is not portable: it needs {', '.join(sorted(foreign))}")
        bitcode.write(folder, symbol, module)


def add_bitcode(project: Path, choices: Sequence[KernelChoice]) -> None:
    """Put these kernels into a copy of the project, for every instruction set."""

    def compile_for(processor: tuple[str, str]) -> None:
        # Numba reads the processor's name once, so each needs a process. That process imports the copy.
        name, features = processor
        environment = os.environ | {"NUMBA_CPU_NAME": name, "NUMBA_CPU_FEATURES": features}
        environment["PYTHONPATH"] = os.pathsep.join(map(str, (project, ROOT)))
        job = pickle.dumps((choices, project / cache.PACKAGE.name / bitcode.FOLDER.name))
        subprocess.run([sys.executable, "-B", "-c", _WORKER], input=job, cwd=project, env=environment, check=True)

    with ThreadPoolExecutor() as pool:
        list(pool.map(compile_for, bitcode.PROCESSORS.values()))


def copy_project(project: Path) -> None:
    """Copy all that a wheel is built from into this folder."""
    left_out = shutil.ignore_patterns("__pycache__", ".*", bitcode.FOLDER.name)
    shutil.copytree(cache.PACKAGE, project / cache.PACKAGE.name, ignore=left_out)
    for name in _PROJECT_FILES:
        shutil.copy(ROOT / name, project)


def build(destination: Path) -> Path:
    """Build the wheel in this folder, and give its path."""
    if platform.machine().lower() not in ("x86_64", "amd64"):
        sys.exit("the wheel holds x86 code as well as portable code, so it must be built on an x86-64 machine")
    compile_kernels()
    with tempfile.TemporaryDirectory() as scratch:
        project = Path(scratch)
        copy_project(project)
        add_bitcode(project, linked_so_far)
        subprocess.run([sys.executable, "-m", "pip", "wheel", "--quiet", "--no-deps", "."], cwd=project, check=True)
        (wheel,) = project.glob("*.whl")
        if wheel.stat().st_size > LARGEST_WHEEL:
            sys.exit(f"the wheel has {wheel.stat().st_size} bytes, and may have at most {LARGEST_WHEEL}")
        destination.mkdir(parents=True, exist_ok=True)
        return Path(shutil.copy(wheel, destination))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("folder", nargs="?", type=Path, default=ROOT / "dist")
    wheel = build(parser.parse_args().folder)
    print(f"Built {wheel} ({wheel.stat().st_size / 1e6:.1f} MB)")


if __name__ == "__main__":
    main()

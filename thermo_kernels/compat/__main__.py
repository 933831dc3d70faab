"""Run a program with `compat.CoolProp` in place of CoolProp.

python -m thermo_kernels.compat script.py [ARGUMENT ...]
python -m thermo_kernels.compat -m module [ARGUMENT ...]
"""

import gc
import os
import runpy
import sys

from ._install import install


def main() -> None:
    arguments = sys.argv[1:]
    if arguments[:1] in (["-h"], ["--help"]):
        print(__doc__)
        return
    if arguments in ([], ["-m"]):
        sys.exit(__doc__)
    gc.freeze()  # Numba's many objects live as long as the process, so the program's collections may skip them
    if arguments[0] == "-m":
        install()
        sys.argv = arguments[1:]
        runpy.run_module(arguments[1], run_name="__main__", alter_sys=True)
    elif os.path.exists(arguments[0]):
        sys.argv = arguments
        if not sys.flags.safe_path:  # as for `python script.py`, its folder takes the place of the current one
            sys.path[0] = os.path.dirname(os.path.realpath(arguments[0]))
        install()
        runpy.run_path(arguments[0], run_name="__main__")
    else:
        sys.exit(f"Error: there is no script {arguments[0]!r}")


if __name__ == "__main__":
    main()

"""What `import CoolProp` finds in a child process of a program that has called `install`.

`install` puts this folder on the search path that child processes inherit. Importing this file installs the stand-in
in the child too. The folder must hold nothing else, because each file in it can be imported by its bare name.
"""

import importlib
import importlib.util
import sys
import warnings
from pathlib import Path

_FOLDER = Path(__file__).parent
_PACKAGE = _FOLDER.parents[1]


def _import_package() -> None:
    """Import the package from where this file is. The parent may have found it on a path that the child lacks."""
    if _PACKAGE.name in sys.modules or importlib.util.find_spec(_PACKAGE.name):
        return
    spec = importlib.util.spec_from_file_location(_PACKAGE.name, _PACKAGE / "__init__.py")
    if spec and spec.loader:
        sys.modules[spec.name] = importlib.util.module_from_spec(spec)
        spec.loader.exec_module(sys.modules[spec.name])


def _replace_this_module() -> None:
    del sys.modules[__name__]
    try:
        _import_package()
        compat = importlib.import_module(f"{_PACKAGE.name}.compat")
    except (ImportError, SyntaxError) as error:  # the child is another Python, which cannot run this library
        sys.modules.pop(_PACKAGE.name, None)
        warnings.warn(f"{sys.executable} cannot load thermo_kernels ({error}); trying the real CoolProp", stacklevel=1)
        sys.path[:] = [entry for entry in sys.path if Path(entry) != _FOLDER]
        importlib.import_module(__name__)
    else:
        compat.install()


if __name__ == "CoolProp":
    _replace_this_module()

"""Optional dependencies, imported on use."""

import importlib
from typing import Any

_EXTRA_OF = {
    "contourpy": "plots",
    "matplotlib": "plots",
    "openpyxl": "xlsx",
    "pandas": "pandas",
    "pyarrow": "parquet",
    "tespy": "tespy",
}


def require(module: str) -> Any:
    try:
        return importlib.import_module(module)
    except ImportError as error:
        package = module.partition(".")[0]
        raise ImportError(f"this needs {package}: pip install 'thermo-kernels[{_EXTRA_OF[package]}]'") from error

"""Every module here defines COMPARISONS, the rows that it adds to the table."""

import importlib
import pkgutil

from ..timing import Comparison


def modules() -> list[str]:
    return [module.name for module in pkgutil.iter_modules(__path__)]


def comparisons_in(module: str) -> list[Comparison]:
    return importlib.import_module(f"{__name__}.{module}").COMPARISONS


def all_comparisons() -> list[Comparison]:
    return [comparison for module in modules() for comparison in comparisons_in(module)]

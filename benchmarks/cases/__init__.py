"""Every module here defines COMPARISONS, the rows that it adds to the table."""

import importlib
import pkgutil

from ..timing import Comparison


def all_comparisons() -> list[Comparison]:
    modules = [importlib.import_module(f"{__name__}.{module.name}") for module in pkgutil.iter_modules(__path__)]
    return [comparison for module in modules for comparison in module.COMPARISONS]

"""`help()` on each public name of the applications has its sections, and its examples print what they show."""

import doctest
import inspect

import matplotlib
import pytest

from thermo_kernels import co2_o2, cycles, expansion, ideal_gas, plots

MODULES = (cycles, plots, expansion, co2_o2, ideal_gas)
PUBLIC = [getattr(module, name) for module in MODULES for name in module.__all__]


def documented(item):
    """The names that head the entries of its docstring."""
    entries = (line.partition(" : ") for line in inspect.getdoc(item).splitlines())
    return {name for names, colon, _ in entries if colon for name in names.split(", ")}


@pytest.mark.parametrize("item", PUBLIC, ids=lambda item: item.__name__)
def test_every_argument_and_attribute_is_described(item):
    names = {name for name in inspect.signature(item).parameters if not name.startswith("_")}
    owners = item.__mro__[:-1] if inspect.isclass(item) else [item]
    assert names <= set().union(*map(documented, owners))
    assert "Examples\n" in item.__doc__ and (inspect.isclass(item) or "Returns\n" in item.__doc__)


@pytest.mark.parametrize("item", [cycles, *PUBLIC], ids=lambda item: item.__name__)
def test_examples(item):
    matplotlib.use("Agg")
    examples = doctest.DocTestParser().get_doctest(item.__doc__, {}, item.__name__, None, 0)
    failed, attempted = doctest.DocTestRunner().run(examples)
    assert attempted and not failed

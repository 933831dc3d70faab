"""`help()` on each public name is readable and complete, and its examples print what they show."""

import doctest
import enum
import inspect

import matplotlib
import pytest

import thermo_kernels as tk
from thermo_kernels import co2_o2, cycles, expansion, humid_air, ideal_gas, jit, plots

MODULES = (tk, jit, humid_air, cycles, plots, expansion, co2_o2, ideal_gas)
NAMED = {f"{module.__name__}.{name}": getattr(module, name) for module in MODULES for name in module.__all__}
CLASSES = {name: item for name, item in NAMED.items() if inspect.isclass(item)}
MEMBERS = {
    f"{name}.{key}": member
    for name, kind in CLASSES.items()
    for owner in kind.__mro__
    if owner.__module__.startswith("thermo_kernels")
    for key, member in vars(owner).items()
    if not key.startswith("_")
}
FUNCTIONS = {name: item for name, item in (NAMED | MEMBERS).items() if callable(item) and not inspect.isclass(item)}
# Numba compiles each of these for its example, and their docstrings come from one template. So two stand for all.
UNTRIED = {name for name in NAMED if ".jit.state_" in name and not name.endswith(("_ph", "_rhoQ"))}
WITH_EXAMPLES = {
    name: item
    for name, item in ({module.__name__: module for module in MODULES} | CLASSES | FUNCTIONS | MEMBERS).items()
    if ">>>" in (item.__doc__ or "") and name not in UNTRIED and not isinstance(item, enum.Enum)
}
LONGEST_SIGNATURE = 300  # characters


def documented(item):
    """The names that head the entries of its docstring."""
    entries = (line.partition(" : ") for line in inspect.getdoc(item).splitlines())
    return {name.lstrip("*") for names, colon, _ in entries if colon for name in names.split(", ")}


@pytest.mark.parametrize("name", FUNCTIONS)
def test_a_function_has_a_plain_signature_and_describes_it(name):
    function = FUNCTIONS[name]
    signature = inspect.signature(function)
    assert len(str(signature)) < LONGEST_SIGNATURE and ": " not in str(signature)
    assert set(signature.parameters) - {"self"} <= documented(function)
    assert "Examples\n" in function.__doc__
    assert "Returns\n" in function.__doc__ or function is tk.set_num_threads


@pytest.mark.parametrize("name", CLASSES)
def test_a_class_describes_its_attributes(name):
    kind = CLASSES[name]
    owners = [owner for owner in kind.__mro__ if owner.__module__.startswith("thermo_kernels")]
    fields = {key for owner in owners for key in (*vars(owner), *inspect.get_annotations(owner)) if key[0] != "_"}
    with_own_docstring = {
        key
        for key in fields
        if inspect.isroutine(member := getattr(kind, key, None)) or isinstance(member, property)
        if member.__doc__
    }
    assert fields - with_own_docstring <= set().union(*(documented(owner) for owner in owners if owner.__doc__))
    assert "Examples\n" in kind.__doc__


@pytest.mark.parametrize("method", [tk.Fluid.state, tk.Fluid.props])
def test_the_inputs_that_arrive_by_keywords_are_shown(method):
    assert {"T", "superheat", "subcooling", "phase"} <= set(inspect.signature(method).parameters)


@pytest.mark.parametrize("name", WITH_EXAMPLES)
def test_examples(name, tmp_path, monkeypatch):
    matplotlib.use("Agg")
    monkeypatch.chdir(tmp_path)
    examples = doctest.DocTestParser().get_doctest(WITH_EXAMPLES[name].__doc__, {}, name, None, 0)
    failed, attempted = doctest.DocTestRunner().run(examples)
    assert attempted and not failed

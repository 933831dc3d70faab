"""Imports point downward, as docs/architecture.md says."""

import ast
from pathlib import Path

import thermo_kernels

PACKAGE = Path(thermo_kernels.__file__).parent
ORDER = """
    _codes _errors _units _extras _simd _models _kernels _loading _index _messages _references _interop.recognise
    _threads _arrays _reporting _elementwise _table _engine _interop.labelled _tables _state _ufuncs _handle _fluid
    _catalog jit ideal_gas co2_o2 compat expansion cycles plots _cli __main__
""".split()  # noqa: SIM905


def rank(module):
    return next((i for i, name in enumerate(ORDER) if f"{module}.".startswith(f"{name}.")), None)


def imports(node):
    """Those that run, so not the ones for type checkers."""
    if isinstance(node, ast.ImportFrom) and node.level:
        yield node
    elif not (isinstance(node, ast.If) and getattr(node.test, "id", "") == "TYPE_CHECKING"):
        for child in ast.iter_child_nodes(node):
            yield from imports(child)


def test_imports_point_downward():
    upward = []
    for path in set(PACKAGE.rglob("*.py")) - {PACKAGE / "__init__.py", PACKAGE / "_interop" / "__init__.py"}:
        parts = path.relative_to(PACKAGE).with_suffix("").parts
        assert rank(".".join(parts)) is not None, f"give {path.name} a place in ORDER"
        for node in imports(ast.parse(path.read_text(encoding="utf-8"))):
            for alias in node.names:
                target = ".".join([*parts[: -node.level], *filter(None, [node.module]), alias.name])
                if (rank(target) or 0) > rank(".".join(parts)):
                    upward.append((path.name, target))
    assert upward == []

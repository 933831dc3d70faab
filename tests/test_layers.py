"""The folders are the layers of docs/architecture.md: imports point downward, and never form a circle."""

import ast
import graphlib
import re
from pathlib import Path

import thermo_kernels

PACKAGE = Path(thermo_kernels.__file__).parent
MODULES = {
    ".".join(path.relative_to(PACKAGE).with_suffix("").parts).removesuffix(".__init__"): path
    for path in PACKAGE.rglob("*.py")
}


def imports_of(module):
    """Every one within the package, those inside functions and for type checkers too."""
    folder = MODULES[module].relative_to(PACKAGE).parts[:-1]
    for node in ast.walk(ast.parse(MODULES[module].read_text(encoding="utf-8"))):
        if isinstance(node, ast.ImportFrom) and node.level:
            source = ".".join([*folder[: len(folder) + 1 - node.level], *filter(None, [node.module])])
            for alias in node.names:
                member = f"{source}.{alias.name}".lstrip(".")
                yield member if member in MODULES else source or "__init__"


def test_no_modules_import_each_other_in_a_circle():
    graph = {module: set(imports_of(module)) for module in MODULES}
    assert len(list(graphlib.TopologicalSorter(graph).static_order())) == len(MODULES)


def test_no_folders_import_each_other_in_a_circle():
    graph = {}
    for module in MODULES:
        folder = module.partition(".")[0]
        graph.setdefault(folder, set()).update({name.partition(".")[0] for name in imports_of(module)} - {folder})
    assert set(graphlib.TopologicalSorter(graph).static_order()) == set(graph)


def test_only_the_api_looks_inside_a_fluid():
    outside = [path for module, path in MODULES.items() if not module.startswith(("_api.", "_runtime."))]
    assert [path for path in outside if re.search(r"\._(model|engine)\b", path.read_text(encoding="utf-8"))] == []

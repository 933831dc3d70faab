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


def test_the_picture_is_the_tree_and_imports_point_down_it():
    picture = (PACKAGE.parent / "docs" / "architecture.md").read_text(encoding="utf-8").split("```")[1]
    height = {name.rstrip("/"): -i for i, line in enumerate(picture.splitlines()[1:]) for name in line[:40].split()}
    on_top = {"__init__", "__main__", "_interrupts", "_released_names"}
    assert set(height) == {module.partition(".")[0] for module in MODULES} - on_top
    imports = {(module.partition(".")[0], name.partition(".")[0]) for module in MODULES for name in imports_of(module)}
    between_layers = {(one, other) for one, other in imports if one != other and on_top.isdisjoint((one, other))}
    assert [(one, other) for one, other in between_layers if height[other] >= height[one]] == []


def test_no_solver_knows_a_family_or_a_kind_of_boundary():
    known = {name for module in MODULES if module.startswith(("_solvers", "_kernels")) for name in imports_of(module)}
    assert {name for name in known if name.startswith(("_models", "_boundaries"))} == {"_models.contract"}


def test_only_the_api_looks_inside_a_fluid():
    outside = [path for module, path in MODULES.items() if not module.startswith(("_api.", "_runtime."))]
    assert [path for path in outside if re.search(r"\._(model|engine)\b", path.read_text(encoding="utf-8"))] == []


def test_every_file_that_the_architecture_page_names_exists():
    page = (PACKAGE.parent / "docs" / "architecture.md").read_text(encoding="utf-8")
    named = re.findall(r"`(_\w+/[\w/.]*)`", page)
    assert len(named) > 30
    assert [name for name in named if not (PACKAGE / name).exists()] == []

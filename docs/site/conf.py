"""Sphinx's settings for `make docs`. The source folder is the project's, so links work as they do in the repository."""

import re
import shutil
from pathlib import Path

from sphinx.application import Sphinx

project = html_title = "thermo_kernels"
root_doc = "README"
include_patterns = ["README.md", "docs/*.md", "docs/site/*.rst"]
extensions = ["myst_parser", "sphinx.ext.autodoc", "sphinx.ext.napoleon"]

myst_heading_anchors = 3
smartquotes_action = "D"  # dashes only, since quotes in a docstring are Python's

default_role = "literal"
add_module_names = False
autodoc_default_options = {"members": True}
autodoc_member_order = "groupwise"
autodoc_typehints = "none"  # the docstrings give the types
napoleon_custom_sections = [("Attributes", "params_style")]
napoleon_use_param = False  # so that "T, p : float" stays one entry
napoleon_use_rtype = False

html_theme = "furo"
html_static_path = ["wide.css"]
html_css_files = ["wide.css"]
html_show_copyright = False
html_copy_source = False


def add_navigation(app: Sphinx, name: str, source: list[str]) -> None:
    """Make the sidebar from the README's table of pages, so that there is only one list of them."""
    if name != root_doc:
        return
    rows = re.findall(r"^\| (.+?) \| (.*\(docs/.*) \|$", source[0].partition("## Manual")[2], re.MULTILINE)
    groups = {subject: re.findall(r"\((docs/[\w-]+)\.md\)", links) for subject, links in rows}
    groups["API reference"] = [f"docs/site/{page}" for page in ("thermo_kernels", "modules", "jit")]
    for subject, pages in groups.items():
        source[0] += "\n".join(["", "```{toctree}", ":hidden:", f":caption: {subject}", "", *pages, "```", ""])


def add_index_page(app: Sphinx, error: Exception | None) -> None:
    if error is None:
        shutil.copy(Path(app.outdir, f"{root_doc}.html"), Path(app.outdir, "index.html"))


def setup(app: Sphinx) -> None:
    app.connect("source-read", add_navigation)
    app.connect("build-finished", add_index_page)

"""The examples in the README and docs, the demo and the notebooks all run, and print what the pages show.

This checks the pages against the library. Other tests check the library's numbers against independent sources.
"""

import os
import re
import subprocess
import sys
from pathlib import Path

import matplotlib
import nbclient
import nbformat
import pytest

import thermo_kernels as tk
from tools import demo

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
NOTEBOOKS = sorted((ROOT / "notebooks").glob("*.ipynb"))
# A block of Python or of commands. A block of text that directly follows it is its output.
EXAMPLE = re.compile(
    r"^```(python|console)\n((?:(?!```).*\n)*)```\n(?:\n```text\n((?:(?!```).*\n)*)```)?", re.MULTILINE
)
COMMAND = re.compile(r"^\$ (.*)\n((?:(?!\$ ).*\n)*)", re.MULTILINE)
SHOW_EVERY_OUTPUT = {"README.md", "tutorial.md", "api.md"}


def examples(page):
    return EXAMPLE.findall(page.read_text(encoding="utf-8"))


def lines(text):
    return [line.rstrip() for line in text.splitlines()]


def check_command(run, command, shown):
    if not command.startswith("thermo-kernels "):
        subprocess.run(command, shell=True, check=True)
        return
    before = set(os.listdir())
    printed = run(command.removeprefix("thermo-kernels "))
    assert printed or set(os.listdir()) > before
    # A page may leave lines out. Notes and warnings come on their own stream, so they have no place in the order.
    remaining = iter(lines(printed))
    for line in lines(shown):
        assert line in lines(run.errors) or line in remaining, f"`{command}` does not print {line!r}, but:\n{printed}"


@pytest.mark.parametrize("page", list(filter(examples, PAGES)), ids=lambda page: page.name)
def test_examples_print_what_is_shown(page, run, capfd, monkeypatch):
    matplotlib.use("Agg")
    monkeypatch.setenv("COLUMNS", "120")
    session = {}
    for language, code, shown in examples(page):
        if language == "console":
            for command, output in COMMAND.findall(code):
                check_command(run, command, output)
            continue
        exec(compile(code, page.name, "exec"), session)
        printed = capfd.readouterr().out
        if shown or page.name in SHOW_EVERY_OUTPUT:
            assert lines(printed) == lines(shown), code


def test_demo(capsys):
    demo.main()
    printed = capsys.readouterr().out
    assert "p = 10 bar" in printed and "discharge [degC]" in printed and "nan" not in printed
    assert len(re.findall(r"^Time: [\d.]+ ms", printed, re.MULTILINE)) == 3


def test_the_reference_lists_every_public_name():
    page = (ROOT / "docs" / "site" / "thermo_kernels.rst").read_text(encoding="utf-8")
    listed = re.findall(r"auto(?:function|class|exception):: (\w+)", page)
    assert sorted([*listed, "humid_air"]) == sorted(tk.__all__)  # that module is on another page


def test_the_readme_lists_every_page():
    index = (ROOT / "README.md").read_text(encoding="utf-8").partition("## Manual")[2]
    assert sorted(re.findall(r"\(docs/([\w-]+\.md)\)", index)) == [page.name for page in PAGES[1:]]


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    for target, anchor in re.findall(r"\]\(([\w./-]*)(?:#([\w-]+))?\)", page.read_text(encoding="utf-8")):
        path = page.parent / target if target else page
        assert path.exists()
        if anchor:
            headings = re.findall(r"^#+ (.*)", path.read_text(encoding="utf-8"), re.MULTILINE)
            assert anchor in [re.sub(r"[^\w -]", "", heading).lower().replace(" ", "-") for heading in headings]


@pytest.mark.parametrize("path", NOTEBOOKS, ids=lambda path: path.stem)
def test_notebooks(path, monkeypatch):
    monkeypatch.setenv("PYTHONPATH", str(ROOT))
    monkeypatch.setenv("PATH", f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}")
    monkeypatch.delenv("MPLBACKEND", raising=False)
    notebook = nbclient.NotebookClient(
        nbformat.read(path, 4), timeout=300, resources={"metadata": {"path": path.parent}}
    ).execute()
    outputs = [output for cell in notebook.cells for output in cell.get("outputs", [])]
    assert any("image/png" in output.get("data", {}) for output in outputs)

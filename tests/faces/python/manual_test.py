"""Follows the manual as a reader would: it saves the files, and runs the commands and programs."""
import ast
import os
import re
import subprocess
import sys
from pathlib import Path

import edas
import nbclient
import nbformat
import pytest

BLOCK = re.compile(r"(?:`([\w.]+)`:\n\n)?```(\w+)\n(.*?)```", re.DOTALL)
NUMBER = re.compile(r"\d[\d.]*(?:e[-+]\d+)?")
# These build or install edas, as the tests themselves, tests/install and scripts/try-debian do.
SET_UP = ("scripts/quickstart", "scripts/test", "scripts/install-packages build python",
          "python3 -m venv .venv", "pip install .")


def assert_printed(shown, printed):
    """Another instruction set may move the last digits."""
    def parts(line):
        return NUMBER.sub("#", line).split(), [float(n) for n in NUMBER.findall(line)]

    candidates = [parts(line) for line in printed.splitlines()]
    for words, numbers in map(parts, shown.splitlines()):
        assert (words, pytest.approx(numbers, rel=0.02)) in candidates, printed


@pytest.mark.parametrize("page", ["README.md", "docs/tutorial.md", "docs/python.md"])
def test_a_page_works_as_written(checkout, page):
    Path("build").mkdir()
    Path("build/edas").symlink_to(os.environ["EDAS_PROGRAM"])
    Path("configs").symlink_to(checkout / "configs")
    environment = os.environ | {"MPLBACKEND": "Agg"}
    programs, session, printed, ran = [], "", "", 0
    for name, language, text in BLOCK.findall((checkout / page).read_text()):
        if name:
            Path(name).write_text(text)
        elif language == "python":
            programs.append(text)
        elif language == "text":
            assert_printed(text, printed)
        else:
            assert language == "sh", f"say which file this is to be saved as: {text}"
            lines = [line for line in text.splitlines(True) if not line.startswith(SET_UP)]
            done = subprocess.run(["bash", "-ec", session + "".join(lines)], env=environment,
                                  capture_output=True, text=True)
            assert done.returncode == 0, done.stderr
            session += "".join(line for line in lines if line.startswith("export "))
            printed, ran = done.stdout, ran + len(lines)
    subprocess.run([sys.executable, "-c", "\n".join(programs)], env=environment, check=True)
    assert ran + len(programs) >= 4
    for result in re.findall(r"`(results/[\w/.-]+\.(?:svg|html))`", (checkout / page).read_text()):
        assert Path(result).exists() or result.startswith("results/quick_start/")


def test_the_notebook_runs_and_shows_its_figures(checkout):
    notebook = nbformat.read(checkout / "examples/tutorial.ipynb", as_version=4)
    nbformat.validate(notebook)
    nbclient.execute(notebook)
    outputs = [output for cell in notebook.cells for output in cell.get("outputs", [])]
    assert sum("image/png" in output.get("data", {}) for output in outputs) >= 4
    assert any("<iframe" in output.get("data", {}).get("text/html", "") for output in outputs)
    assert not any("Warning" in output.get("text", "") for output in outputs)


def test_every_link_of_the_manual_leads_somewhere(checkout):
    def anchors(page):
        titles = re.findall(r"^#+ (.*)", page.read_text(), re.MULTILINE)
        return {re.sub(r"[^\w -]", "", title.lower()).replace(" ", "-") for title in titles}

    for page in [*checkout.glob("*.md"), *checkout.glob("docs/*.md")]:
        for path, anchor in re.findall(r"\]\(([\w./-]*)#?([\w-]*)\)", page.read_text()):
            target = page.parent / path if path else page
            assert target.exists(), (page, path)
            assert not anchor or anchor in anchors(target), (page, path, anchor)


def test_the_stubs_describe_the_extension(checkout):
    def compare(stub, real):
        declared = {node.name: node for node in stub.body if hasattr(node, "name")}
        assert set(declared) - {"__init__"} == {name for name in vars(real) if name[0] != "_"}
        for name, node in declared.items():
            if isinstance(node, ast.ClassDef):
                compare(node, getattr(real, name))
            else:
                signature = getattr(real, name).__doc__.splitlines()[0]
                assert re.findall(r"(\w+): ", signature) == [
                    argument.arg for argument in node.args.args if argument.arg != "self"]

    compare(ast.parse((checkout / "src/faces/python/edas/_core.pyi").read_text()), edas._core)

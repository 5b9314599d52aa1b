"""Imports run one way, and only a seam knows the names behind it. The layers are held by `lint-imports`."""

import ast
import tomllib
from graphlib import TopologicalSorter
from pathlib import Path
from typing import get_args

import pytest

import pipebed
from pipebed.kinds.beam.check_tables import CodeName
from pipebed.kinds.hdd.practice import Code as BoreCode
from pipebed.sections.laws.choice import LAWS

ROOT = Path(__file__).parents[1]
FOLDERS = tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))["tool"]["setuptools"]["package-dir"]


@pytest.fixture(scope="module")
def modules():
    """The syntax tree of each, by its name."""
    paths = {
        ".".join((package, *path.relative_to(ROOT / folder).with_suffix("").parts)): path
        for package, folder in FOLDERS.items()
        for path in (ROOT / folder).rglob("*.py")
    }
    return {
        name.removesuffix(".__init__"): ast.parse(path.read_text("utf-8")) for name, path in paths.items()
    }


def imports(tree, modules):
    """Those inside functions and under TYPE_CHECKING too."""
    for node in ast.walk(tree):
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            assert not node.level
            for alias in node.names:
                whole = f"{node.module}.{alias.name}"
                yield whole if whole in modules else node.module


def test_there_is_no_circle_of_imports(modules):
    graph = {name: set(imports(tree, modules)) & modules.keys() for name, tree in modules.items()}
    assert "pipebed.output.save" in graph["pipebed.results"]  # inside a method, and so proof that those count
    # The one way up: the public methods of Results that write or show it.
    graph["pipebed.results"] = {
        name for name in graph["pipebed.results"] if not name.startswith("pipebed.output.")
    }
    assert len(list(TopologicalSorter(graph).static_order())) == len(modules)


def test_nothing_branches_on_the_name_of_a_law_a_code_or_a_soil_model(modules):
    names = {*LAWS, *get_args(CodeName), *get_args(BoreCode), "springs"}
    tables = {"AlaSoil", "NenSoil", "SpringSoil", "NoSoil"}
    found = []
    for module, tree in modules.items():
        for node in ast.walk(tree):
            if isinstance(node, ast.Compare):
                words = {part.value for part in ast.walk(node) if isinstance(part, ast.Constant)} & names
                # A bend and a shape factor can be "elastic" too.
                if words - {"elastic"} or (words and "law" in ast.unparse(node)):
                    found.append((module, node.lineno))
            elif isinstance(node, ast.Call) and ast.unparse(node.func) == "isinstance":
                found += [(module, node.lineno) for table in tables if table in ast.unparse(node.args[1])]
    assert not found


def test_the_names_of_the_first_release_still_import():
    first = "analyse capacity load_case case_from_data case_data run_sweep load_results ring_at CaseError"
    first += " Results Case Pipe Support Route AlaSoil NenSoil NoSoil SpringSoil Stage Block Cosine Fault"
    first += " Gaussian"
    assert all(callable(getattr(pipebed, name)) for name in first.split())
    with pytest.raises(pipebed.CaseError) as error:
        pipebed.Pipe()
    assert error.value.faults == error.value.problems != ()

"""The examples run, and the manual's cases, code, commands and links hold."""

import re
import shlex
import shutil
import tomllib
from pathlib import Path

import pytest

import pipebed
from pipebed.cli import main

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").rglob("*.md"))]
# As their sources do.
FAILING = {"flexible_pipe", "hdd_crossing", "pgd_screening", "road_crossing"}


def blocks(language):
    return [
        pytest.param(block, id=f"{page.stem}-{count}")
        for page in PAGES
        for count, block in enumerate(
            re.findall(rf"^```{language}\n(.*?)^```", page.read_text("utf-8"), re.M | re.S)
        )
    ]


@pytest.fixture
def beside_examples(tmp_path, monkeypatch):
    shutil.copytree(ROOT / "examples", tmp_path / "examples")
    monkeypatch.chdir(tmp_path)


@pytest.mark.parametrize(
    "name", [path.stem for path in sorted(ROOT.glob("examples/*.toml")) if "sweep" not in path.stem]
)
def test_example(name):
    results = pipebed.analyse(pipebed.load_case(ROOT / "examples" / f"{name}.toml"))
    assert results.status == ("fail" if name in FAILING else "pass")
    assert not [warning for warning in results.warnings if "too short" in warning]


@pytest.mark.parametrize("block", blocks("toml"))
def test_toml_in_the_manual(block):
    data = tomllib.loads(block)
    assert data
    if "kind" in data or {"pipe", "route", "soil", "stage"} <= set(data):
        assert pipebed.analyse(pipebed.case_from_data(data, ROOT / "examples")).status != "stopped"


@pytest.mark.usefixtures("beside_examples")
@pytest.mark.parametrize("block", blocks("python"))
def test_python_in_the_manual(block, capsys):
    exec(block, {})
    assert capsys.readouterr().out


@pytest.mark.usefixtures("beside_examples")
def test_the_tutorial():
    page = (ROOT / "docs" / "tutorial.md").read_text("utf-8")
    Path("main.toml").write_text(re.search(r"```toml\n(.*?)```", page, re.S)[1])
    commands = re.findall(r"```sh\npipebed (.*)\n```", page)
    assert [main(shlex.split(command)) for command in commands] == [0] * 4
    assert Path("main_results/report.html").exists()


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.stem)
def test_links(page):
    for target, anchor in re.findall(r"\]\(([^)#:]*)(?:#([^)]*))?\)", page.read_text("utf-8")):
        path = page.parent / target if target else page
        assert path.exists(), target
        if anchor:
            headings = re.findall(r"^#+ (.*)", path.read_text("utf-8"), re.M)
            assert anchor in [re.sub(r"[^\w\- ]", "", text.lower()).replace(" ", "-") for text in headings]


def test_the_public_names_are_those_of_the_manual():
    page = (ROOT / "docs" / "python.md").read_text("utf-8")
    for name in pipebed.__all__:
        assert getattr(pipebed, name)
        assert re.search(rf"`{name}\b", page), name

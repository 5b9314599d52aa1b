"""The examples run, and the manual's cases, code, commands and links hold."""

import re
import shutil
import tomllib
from pathlib import Path

import pytest
import transcripts
from common import analysed_example

import pipebed
from pipebed.cli.common import show_lines
from pipebed.output.summary import summary

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").rglob("*.md"))]
EXAMPLES = [path.stem for path in sorted(ROOT.glob("examples/*.toml")) if "sweep" not in path.stem]
GALLERY = dict(re.findall(r"\*\*`(\w+)`: (\w+)\.", (ROOT / "docs" / "gallery.md").read_text("utf-8")))


def blocks(language):
    return [
        pytest.param(block, id=f"{page.stem}-{count}")
        for page in PAGES
        if page not in transcripts.PAGES
        for count, block in enumerate(
            re.findall(rf"^```{language}\n(.*?)^```", page.read_text("utf-8"), re.M | re.S)
        )
    ]


@pytest.fixture
def beside_examples(tmp_path, monkeypatch):
    shutil.copytree(ROOT / "examples", tmp_path / "examples")
    monkeypatch.chdir(tmp_path)


@pytest.mark.parametrize("name", EXAMPLES)
def test_example(name):
    """It has the gallery's verdict, and prints what the how-to pages show."""
    results = analysed_example(name)
    assert results.status.upper() == GALLERY.get(name), "See docs/gallery.md"
    assert not [warning for warning in results.warnings if "too short" in warning]
    actual = transcripts.printed(show_lines, results.title, summary(results))
    for page in transcripts.PAGES:
        if shown := dict(transcripts.commands(page.read_text("utf-8"))).get(f"pipebed run {name}.toml"):
            stale = transcripts.differences(shown.rpartition("Written")[0], actual)
            assert not stale, f"Run: python tests/write_manual.py {page.stem}"


def test_the_gallery_has_every_example():
    assert sorted(GALLERY) == EXAMPLES
    on_purpose = (ROOT / "docs" / "gallery.md").read_text("utf-8").partition("## Examples that fail")[2]
    assert [name for name in GALLERY if (GALLERY[name] == "FAIL") != (f"**`{name}`" in on_purpose)] == []


@pytest.mark.parametrize("page", transcripts.PAGES[1:], ids=lambda page: page.stem)
def test_a_how_to_quotes_its_example(page):
    text = page.read_text("utf-8")
    name = re.search(r"\$ pipebed new (\w+)", text)[1]
    case = (ROOT / "examples" / f"{name}.toml").read_text("utf-8")
    for block in re.findall(r"^```toml\n(.*?)^```", text, re.M | re.S):
        assert is_part(tomllib.loads(block), tomllib.loads(case)), block
    for block in re.findall(r"^```diff\n(.*?)^```", text, re.M | re.S):
        assert tomllib.loads(transcripts.edited(case, block)) != tomllib.loads(case)


def is_part(part, whole):
    if isinstance(whole, list):
        return all(
            any(is_part(one, other) for other in whole)
            for one in (part if isinstance(part, list) else [part])
        )
    if isinstance(part, dict):
        return all(key in whole and is_part(value, whole[key]) for key, value in part.items())
    return part == whole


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


def test_the_tutorial_shows_what_is_printed(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    page = (ROOT / "docs" / "tutorial.md").read_text("utf-8")
    assert not transcripts.differences(page, transcripts.played(page)), (
        "Run: python tests/write_manual.py tutorial"
    )
    assert Path("main_results/report.html").exists()


def test_only_a_last_digit_of_the_output_may_differ():
    shown = "PASS  All 36 checks hold: 204.7 MPa, utilisation 0.37"
    assert not transcripts.differences(shown, shown.replace("204.7", "204.8").replace("0.37", "0.38"))
    for right, wrong in (
        ("PASS", "FAIL"),
        ("36", "37"),
        ("204.7", "208.7"),
        ("0.37", "0.39"),
        ("MPa", "kPa"),
    ):
        assert transcripts.differences(shown, shown.replace(right, wrong))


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

"""Exit codes, what is printed where, and start-up."""

import json
import os
import shutil
import subprocess
import sys
from dataclasses import replace
from pathlib import Path

import pytest
from output import made_up
from transcripts import printed

from pipebed.cli import capacity, main, terminal
from pipebed.record.errors import CaseError, InputProblem
from pipebed.results import Stop

CASE = Path(__file__).parents[2] / "examples" / "pgd_screening.toml"


@pytest.fixture(autouse=True)
def elsewhere(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.fixture
def run(monkeypatch, capsys):
    """`pipebed run`, with the analysis giving or raising what the test says."""

    def running(outcome, *options):
        def analyse(case, progress):
            if isinstance(outcome, BaseException):
                raise outcome
            return outcome

        monkeypatch.setattr("pipebed.cli.run.analyse", analyse)
        return main(["run", str(CASE), "--results-only", *options]), *capsys.readouterr()

    return running


def python(*arguments, **variables):
    return subprocess.run([sys.executable, *arguments], capture_output=True, env=os.environ | variables)


@pytest.mark.parametrize(
    ("changes", "code", "said"),
    [
        ({}, 0, "PASS        The check holds."),
        ({"limit": 0.0005}, 1, "0.09375 % against 0.05 %: utilisation 1.8"),
        (
            {"stop": Stop("weight", 0.4, 12.5, "unstable", "At 40 % it buckles.")},
            3,
            "STOPPED     At 40 % it buckles.",
        ),
    ],
)
def test_the_verdict_sets_the_exit_code(run, changes, code, said):
    returned, out, err = run(made_up.beam(**changes))
    assert (returned, err) == (code, "")
    for part in (said, "Tensile strain, EN 1993-4-3 §5.2.3", 'chainage 150 m, stage "settlement"', "Mind"):
        assert part in out
    assert Path("pgd_screening_results/results.json").is_file()


def test_no_other_ending_looks_like_a_verdict(run):
    code, out, err = run(CaseError(InputProblem("pipe.wall_thickness", "Too thin.", "Thicken it.")))
    assert (code, out) == (2, "")
    assert ".toml, line " in err and "pipe.wall_thickness: Too thin. Thicken it." in err
    assert run(KeyboardInterrupt())[:2] == (130, "")
    wrapped = ImportError("initialization failed")
    wrapped.__cause__ = KeyboardInterrupt()
    assert run(wrapped) == (130, "", "Interrupted.\n")
    assert run(ZeroDivisionError())[:2] == (70, "")
    assert not list(Path().iterdir())


@pytest.mark.parametrize(
    ("words", "said"),
    [
        (["run", "missing.toml"], "missing.toml"),
        (["run"], "pipebed run --help"),
        (["rum"], "rum"),
        (["run", str(CASE), "--units", "metric"], "SI or US"),
        (["run", str(CASE), "--colour", "momnet"], "Did you mean moment"),
        (["run", str(CASE), "--out", str(CASE / "below")], "Cannot write"),
        (["view", "."], "results.json"),
        (["new", "bridge"], "The kinds are beam"),
    ],
)
def test_bad_input_gets_exit_code_2_and_no_traceback(capsys, words, said):
    assert main(words) == 2
    out, err = capsys.readouterr()
    assert not out and said in err and "Traceback" not in err


def test_a_name_cannot_steer_the_terminal(run):
    _, out, _ = run(made_up.beam(made_up.AWKWARD))
    assert "[/red]" in out and "\x1b" not in out


def test_json_is_the_document_alone_and_the_same_anywhere():
    Path("copy").mkdir()
    shutil.copy(CASE, "copy/other.toml")
    first = python("-m", "pipebed", "run", CASE, "--json", "--results-only", PYTHONHASHSEED="1")
    second = python("-m", "pipebed", "run", "copy/other.toml", "--json", "--out", "there", PYTHONHASHSEED="2")
    assert first.stdout == second.stdout == Path("there/results.json").read_bytes()
    assert json.loads(first.stdout)["status"] == {0: "pass", 1: "fail"}[first.returncode]
    assert Path("there/report.html").is_file()
    assert not Path("pgd_screening_results/report.html").exists()


def test_a_new_case_is_valid_and_never_overwrites(capsys):
    assert main(["new", "pgd-screening", "mine.toml"]) == 0
    assert main(["check", "mine.toml", "--units", "si"]) == 0
    assert "kN/m" in capsys.readouterr().out
    Path("mine.toml").write_text("# edited")
    assert main(["new", "pgd_screening", "mine.toml"]) == 2
    assert list(Path().iterdir()) == [Path("mine.toml")] and Path("mine.toml").read_text() == "# edited"


def test_a_console_without_greek_gets_it_spelt_out():
    run = python("-m", "pipebed", "run", "σ≤.toml", PYTHONIOENCODING="ascii")
    assert run.returncode == 2 and b"sigma<=.toml" in run.stderr


def test_progress_shows_on_standard_error_once_the_work_is_long(capsys, monkeypatch):
    clock = [0.0]
    monkeypatch.setattr(terminal, "monotonic", lambda: clock[0])
    with terminal.progress() as report:
        for second in range(12):
            clock[0] = second
            report("Solving", clock[0] / 20)
    assert tuple(capsys.readouterr()) == ("", "Solving: 25 %\nSolving: 50 %\n")


def test_help_loads_no_numerical_library():
    script = (
        "import sys; from pipebed.cli import main; main(['--help']); print(*sys.modules, file=sys.stderr)"
    )
    run = python("-c", script)
    loaded = {name.partition(".")[0] for name in run.stderr.decode().split()}
    assert b"view" in run.stdout and "cyclopts" in loaded
    assert not loaded & {"numpy", "scipy", "numba", "pint", "pydantic", "matplotlib", "pyvista", "meshio"}


def test_compiling_is_announced_once_and_not_when_the_cache_serves():
    Path("kernel.py").write_text(
        "from pipebed.cli.terminal import progress\n"
        "with progress():\n"
        "    import numba\n"
        "    @numba.njit(cache=True)\n"
        "    def twice(x): return 2 * x\n"
        "    print(twice(1), twice(1.5))\n"
    )
    runs = [python("kernel.py", NUMBA_CACHE_DIR="cache", NUMBA_DISABLE_JIT="0") for _ in range(2)]
    assert [run.stderr.count(b"compiling, once") for run in runs] == [1, 0]
    assert [run.stdout.split() for run in runs] == [[b"2", b"3.0"]] * 2


def test_a_colour_that_the_results_lack_costs_no_files(monkeypatch, capsys):
    monkeypatch.setattr("pipebed.cli.run.analyse", lambda *_: made_up.beam(charts=()))
    assert main(["run", str(CASE), "--colour", "hoop_stress", "--out", "kept"]) == 0
    assert "--colour is not used" in capsys.readouterr().err
    assert Path("kept/results.json").exists() and Path("kept/pipe.png").exists()


def test_a_capacity_just_short_of_the_movement_is_not_rounded_up_to_all_of_it():
    check = replace(made_up.beam().checks[0], demand=0.4, limit=0.399, measure="small_length")
    label, text = next(capacity._lines(made_up.beam(checks=(check,))))
    assert label == "FAIL" and text.endswith(": 99 % of the given 400 mm.")


def test_a_cone_test_fits_the_terminal(monkeypatch):
    monkeypatch.setattr("pipebed.output.cpt.cpt_picture", lambda *_: b"")
    text = printed(main, ["cpt", str(CASE.with_name("polder_2.gef"))])
    assert max(map(len, text.splitlines())) < 100
    assert "peat, preloaded" in text and "14.00 T" in text


def test_a_new_sweep_may_not_take_the_name_of_its_case():
    assert main(["new", "fault_sweep", "strike_slip.toml"]) == 2 and not Path("strike_slip.toml").exists()

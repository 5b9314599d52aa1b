"""Whatever cuts a run short, the earlier results stay whole."""

import errno
import os
import signal
import subprocess
import sys
from pathlib import Path

import pytest
from output import made_up

from pipebed import load_results

posix = pytest.mark.skipif(os.name != "posix", reason="needs signals and resource limits")


@pytest.fixture(autouse=True)
def ctrl_c_works():
    """A shell starts a background job with Ctrl-C ignored, and its children inherit that."""
    before = signal.signal(signal.SIGINT, signal.default_int_handler)
    yield
    signal.signal(signal.SIGINT, before)


def contents(folder):
    return {path.name: path.read_bytes() for path in folder.iterdir() if path.is_file()}


def light(name="first"):
    """Sheets and a report, but nothing to draw."""
    return made_up.beam(name, stages=(), charts=(), kind="ring")


@pytest.fixture
def earlier(tmp_path):
    light().save(tmp_path)
    return contents(tmp_path)


def save_in_another_process(folder, preamble):
    script = f"""
import os, resource, signal, sys
sys.path.insert(0, {str(Path(__file__).parents[1])!r})
from output import made_up
from pipebed.output import document
def halfway(act, chunks=document.chunks):
    def interrupted(results):
        for count, chunk in enumerate(chunks(results)):
            if count == 150:
                act()
            yield chunk
    document.chunks = interrupted
{preamble}
made_up.beam("second").save(sys.argv[1], results_only=True)
"""
    return subprocess.run([sys.executable, "-B", "-c", script, folder], capture_output=True, text=True)


@posix
@pytest.mark.parametrize("name", ["SIGKILL", "SIGINT"])
def test_a_run_killed_in_mid_write_changes_nothing(tmp_path, earlier, name):
    run = save_in_another_process(tmp_path, f"halfway(lambda: os.kill(os.getpid(), signal.{name}))")
    assert run.returncode == -getattr(signal, name)
    assert contents(tmp_path) == earlier
    light("third").save(tmp_path)
    assert load_results(tmp_path).title == "third"
    assert not [path for path in tmp_path.iterdir() if path.is_dir()], "the dead run's draft is cleared"


@posix
def test_a_disk_that_takes_no_more_changes_nothing(tmp_path, earlier):
    run = save_in_another_process(tmp_path, "resource.setrlimit(resource.RLIMIT_FSIZE, (9000, 9000))")
    assert os.strerror(errno.EFBIG) in run.stderr
    assert contents(tmp_path) == earlier
    assert len(list(tmp_path.iterdir())) == len(earlier)


def test_a_file_that_is_locked_puts_the_others_back(tmp_path, earlier, monkeypatch):
    def replace(source, target, real=Path.replace):
        if target.name == "values.csv":
            raise PermissionError(errno.EACCES, "In use", str(source))
        return real(source, target)

    monkeypatch.setattr(Path, "replace", replace)
    with pytest.raises(PermissionError) as caught:
        light("second").save(tmp_path)
    assert caught.value.filename == str(tmp_path / "values.csv")
    assert contents(tmp_path) == earlier


def test_ctrl_c_during_the_swap_waits_for_its_end(tmp_path, earlier, monkeypatch):
    def replace(source, target, real=Path.replace):
        signal.raise_signal(signal.SIGINT)
        return real(source, target)

    monkeypatch.setattr(Path, "replace", replace)
    with pytest.raises(KeyboardInterrupt):
        light("second").save(tmp_path)
    assert load_results(tmp_path).title == "second"
    assert "second" in (tmp_path / "report.html").read_text("utf-8")


def test_no_stale_report_stands_beside_new_results_and_the_users_files_stay(tmp_path, earlier):
    (tmp_path / "notes.csv").write_text("mine")
    light("second").save(tmp_path, results_only=True)
    assert set(contents(tmp_path)) == {".pipebed-files", "results.json", "notes.csv"}


def test_a_users_file_of_the_same_name_is_not_replaced(tmp_path):
    (tmp_path / "checks.csv").write_text("mine")
    with pytest.raises(FileExistsError, match="did not write"):
        light().save(tmp_path)
    assert contents(tmp_path) == {"checks.csv": b"mine"}

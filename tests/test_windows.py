"""What Python's documentation says of Windows, acted out on any system."""

import errno
import os
import stat
import sys
import tomllib
from pathlib import Path

import pytest
from output import made_up

from pipebed import Route, cli, kernel_cache, load_results
from pipebed.output import folder
from pipebed.sweep.worker import Worker

CASE = str(Path(__file__).parents[1] / "examples" / "simplified.toml")


def save(place, title):
    made_up.beam(title, stages=(), charts=(), kind="ring").save(place, results_only=True)


def denied(path, *_, **__):
    raise PermissionError(errno.EACCES, "Access is denied", str(path))


def test_no_thread_of_a_worker_waits_on_standard_input():
    worker = Worker()
    try:
        assert not stat.S_ISFIFO(worker._call(os.fstat, 0).st_mode)
        assert worker._call(os.read, 0, 1) == b""
    finally:
        worker.close()


def test_a_draft_has_the_access_rights_of_any_new_folder(tmp_path):
    (tmp_path / "plain").mkdir()
    with folder.replacing(tmp_path) as draft:
        assert draft.stat().st_mode == (tmp_path / "plain").stat().st_mode


def test_a_folder_that_only_looks_writable_is_refused_at_once(tmp_path, monkeypatch):
    tries = []
    monkeypatch.setattr(Path, "mkdir", lambda path: tries.append(path) or denied(path))
    with pytest.raises(PermissionError) as caught:
        folder.require_writable(tmp_path / "results")
    assert (len(tries), caught.value.filename) == (1, str(tmp_path / "results"))


def test_a_missing_drive_is_bad_input(tmp_path, monkeypatch, capsys):
    out = tmp_path / "results"
    missing = {out, *out.parents}
    monkeypatch.setattr(Path, "exists", lambda path, real=Path.exists: path not in missing and real(path))
    assert cli.main(["run", CASE, "--out", str(out)]) == cli.BAD_INPUT
    assert "no such drive" in capsys.readouterr().err


def test_a_name_that_is_not_allowed_is_found_before_the_analysis(tmp_path):
    with pytest.raises(OSError, match="xxx"):
        folder.require_writable(tmp_path / "new" / ("x" * 300))
    folder.require_writable(tmp_path / "new" / ".." / "other" / "results")
    assert not list(tmp_path.iterdir())


@pytest.mark.parametrize(("held", "title"), [(2, "second"), (99, "first")])
def test_a_file_that_another_program_holds(tmp_path, monkeypatch, held, title):
    save(tmp_path, "first")
    tries = []

    def replace(source, target, real=Path.replace):
        if target.name == "results.json" and len(tries) < held:
            tries.append(error := PermissionError(errno.EACCES, "Access is denied", str(source)))
            error.winerror = 5
            raise error
        return real(source, target)

    monkeypatch.setattr(Path, "replace", replace)
    monkeypatch.setattr(folder.time, "sleep", lambda seconds: None)
    if title == "first":
        with pytest.raises(PermissionError, match=r"open in another program.*results\.json"):
            save(tmp_path, "second")
    else:
        save(tmp_path, "second")
    assert load_results(tmp_path).title == title


def test_a_users_file_in_another_letter_case_is_not_replaced(tmp_path, monkeypatch):
    (tmp_path / "Results.JSON").write_text("mine")
    monkeypatch.setattr(os.path, "lexists", lambda path: path.name.lower() == "results.json")
    with pytest.raises(FileExistsError):
        save(tmp_path, "first")


def test_kernels_of_an_install_for_all_users_go_to_the_users_own_folder(tmp_path, monkeypatch):
    def mkdir(path, real=Path.mkdir):
        return real(path) if tmp_path in path.parents else denied(path)

    monkeypatch.setattr(os, "environ", {"LOCALAPPDATA": str(tmp_path)})
    monkeypatch.setattr(sys, "platform", "win32")
    monkeypatch.setattr(Path, "mkdir", mkdir)
    kernel_cache.find_room()
    assert os.environ["NUMBA_CACHE_DIR"] == str(tmp_path / "pipebed")


def test_a_backslash_that_toml_takes_for_an_escape(tmp_path, monkeypatch):
    (tmp_path / "site" / "new").mkdir(parents=True)
    (tmp_path / "site" / "new" / "route.csv").write_text("x (m),z (m)\n0,0\n50,1\n")
    monkeypatch.chdir(tmp_path)
    assert Route(**tomllib.loads(r'points = "site\new\route.csv"')).points[1].x == 50


def test_a_closed_pipe_is_no_bug(monkeypatch):
    monkeypatch.setattr(sys, "platform", "win32")
    assert cli._is_closed_pipe(OSError(errno.EINVAL, "Invalid argument"))
    assert not cli._is_closed_pipe(OSError(errno.EINVAL, "Invalid argument", "a?.toml"))

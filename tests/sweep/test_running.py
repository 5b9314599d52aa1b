"""Real processes: on local cores, killed and resumed, and on a cluster on loopback."""

import json
import os
import socket
import subprocess
import sys
from contextlib import ExitStack

import psutil
import pytest
from common import sheet
from sweep import sweeps
from sweep.sweeps import PRESSURE, TESTS, data, holder, serial, wait_for, written

from pipebed import CaseError, run_sweep
from pipebed.cli import main
from pipebed.sweep import cluster, journal, run
from pipebed.sweep.plan import load_plan
from pipebed.sweep.variant import get_ready
from pipebed.sweep.worker import Worker

pytestmark = pytest.mark.skipif(os.name != "posix", reason="These tests send signals.")
HELD_UP = """
import sys
from sweep.sweeps import held_up
from pipebed.cli import main
from pipebed.sweep import run
run.evaluate = held_up
sys.exit(main())
"""


@pytest.fixture
def start(tmp_path, monkeypatch):
    """Starts Python with these arguments, and ends it after the test."""
    monkeypatch.setenv("SWEEP_MARKS", str(tmp_path))
    monkeypatch.setenv("PYTHONPATH", TESTS, prepend=os.pathsep)
    monkeypatch.chdir(tmp_path)
    with ExitStack() as stack:

        def start(*arguments, **options):
            process = stack.enter_context(subprocess.Popen([sys.executable, *map(str, arguments)], **options))
            stack.callback(process.kill)
            return process

        yield start


def has_ended(process):
    try:
        return psutil.Process(process).status() == psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return True


def test_two_workers_give_the_serial_rows_of_a_beam():
    slip = {"input": "stage[2].ground[1].slip", "values": ["0.2 m", "-1 m", "0.4 m"]}
    get_ready("beam", True)
    told = []
    results = run_sweep(data(slip, case="strike_slip"), workers=2, progress=lambda *now: told.append(now))
    assert results.rows == serial(results.plan).rows
    assert [row["status"] for row in results.rows] == ["pass", "refused", "pass"]
    assert "cannot be negative" in results.rows[1]["reason"]
    assert told[-1] == ("3 of 3, 1 refused", 1)


def test_a_worker_has_one_thread_for_its_linear_algebra():
    worker = Worker()
    try:
        assert worker._call(os.getenv, "OPENBLAS_NUM_THREADS") == "1"
    finally:
        worker.close()


def test_a_variant_that_kills_its_process_is_a_row_and_is_tried_again_on_resuming(
    start, tmp_path, monkeypatch
):
    sweep = data(PRESSURE, method="random", samples=4)
    with monkeypatch.context() as patch:
        patch.setattr(run, "evaluate", sweeps.deadly)
        results = run_sweep(sweep, tmp_path, workers=1)
    expected = serial(results.plan).rows
    first, crashed, *rest = results.rows
    assert crashed["status"] == "crashed" and "signal 9" in crashed["reason"]
    assert [first, *rest] == [expected[0], *expected[2:]]
    again = run_sweep(sweep, tmp_path, workers=1)
    assert (again.resumed, again.rows) == (3, expected)


def test_a_killed_sweep_resumes_and_takes_no_rows_of_other_inputs(start, tmp_path, capsys):
    path, folder = written(tmp_path), tmp_path / "study_results"
    command = ["sweep", str(path), "--workers", "1", "--results-only"]
    process = start("-c", HELD_UP, *command)
    worker, _ = holder(tmp_path)
    log = folder / journal.FILE
    wait_for(lambda: log.exists() and log.read_bytes().count(b"\n") == 13)  # the head, and variants 0 to 11
    process.kill()
    wait_for(lambda: has_ended(worker))
    # The last line is torn, and a figure in another is damaged.
    lines = log.read_bytes()[:-40].split(b"\n")
    lines[4] = lines[4].replace(b":0.", b":9.", 1)
    log.write_bytes(torn := b"\n".join(lines))

    case = tmp_path / "flexible_pipe.toml"
    for file, old, new in ((case, '"3.3 mm"', '"3.4 mm"'), (path, "0.8 MPa", "0.9 MPa")):
        text = file.read_text()
        file.write_text(text.replace(old, new))
        assert main(command) == 2
        assert "9 of 24 rows of an unfinished sweep with other inputs" in capsys.readouterr().err
        assert log.read_bytes() == torn
        file.write_text(text + "# A comment changes nothing.\n")

    assert main(command) == 1
    assert "9 rows were there already" in capsys.readouterr().out
    serial(load_plan(path)).save(tmp_path / "serial", results_only=True)
    assert (folder / "sweep.csv").read_bytes() == (tmp_path / "serial" / "sweep.csv").read_bytes()

    # Once it has come to its end, a changed sweep replaces it.
    path.write_text(path.read_text().replace("24", "3"))
    assert main(command) == 1
    assert "already" not in capsys.readouterr().out and len(sheet(folder / "sweep.csv")) == 3
    assert run_sweep(path, folder, workers=1, restart=True).resumed == 0


def test_a_misspelt_output_is_refused_and_leaves_nothing(start, tmp_path, capsys):
    path = written(tmp_path, 'outputs = ["deflecton"]\n' + sweeps.SAMPLES)
    assert main(["sweep", str(path), "--workers", "1"]) == 2
    assert "line 1: outputs[1]: The case gives no value `deflecton`. Did you mean" in capsys.readouterr().err
    assert not (tmp_path / "study_results").exists()


def test_a_cluster_that_loses_a_worker_gives_the_serial_rows(start, tmp_path):
    path, card = written(tmp_path), tmp_path / "scheduler.json"
    local = ("--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0")
    scheduler = start("-m", "distributed.cli.dask_scheduler", *local, "--port", 0, "--scheduler-file", card)
    wait_for(lambda: card.exists() and card.read_text().rstrip().endswith("}"))
    address = json.loads(card.read_text())["address"]
    options = (*local, "--nthreads", 1, "--no-nanny", "--local-directory", tmp_path)
    workers = [start("-m", "distributed.cli.dask_worker", address, *options) for _ in range(2)]
    sweep = start("-c", HELD_UP, "sweep", path, "--scheduler", address, "--results-only")

    child, parent = holder(tmp_path)
    next(worker for worker in workers if worker.pid == parent).kill()
    assert sweep.wait(120) == 1
    serial(load_plan(path)).save(tmp_path / "serial", results_only=True)
    for name in ("sweep.csv", "limits.csv", "sensitivity.csv"):
        assert (tmp_path / "study_results" / name).read_bytes() == (tmp_path / "serial" / name).read_bytes()
    survivor = next(worker for worker in workers if worker.pid != parent)
    wait_for(lambda: has_ended(child) and not psutil.Process(survivor.pid).children())

    # Without its scheduler the sweep ends, in words.
    (tmp_path / "held").unlink()
    sweep = start("-c", HELD_UP, "sweep", path, "--scheduler", address, "--restart", stderr=subprocess.PIPE)
    holder(tmp_path)
    scheduler.kill()
    said = sweep.communicate(timeout=120)[1].decode()
    assert sweep.returncode == 2 and "The cluster was lost" in said and "Traceback" not in said


def test_a_scheduler_that_does_not_answer_or_a_missing_extra_is_told(monkeypatch):
    monkeypatch.setattr(cluster, "CONNECT_SECONDS", 0.3)
    sweep = data(PRESSURE, method="random", samples=2)
    with socket.socket() as silent:  # ours, and not listening
        silent.bind(("127.0.0.1", 0))
        address = f"tcp://127.0.0.1:{silent.getsockname()[1]}"
        with pytest.raises(CaseError, match="No scheduler answers"):
            run_sweep(sweep, scheduler=address)
        monkeypatch.setitem(sys.modules, "distributed", None)
        with pytest.raises(CaseError, match=r"pipebed\[cluster\]"):
            run_sweep(sweep, scheduler=address)

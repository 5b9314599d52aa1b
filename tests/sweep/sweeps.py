"""Small sweeps, and stand-ins for a variant's analysis that hold it up or bring its process down."""

import os
import signal
import time
from pathlib import Path

from common import EXAMPLES

from pipebed.sweep.plan import plan_from_data
from pipebed.sweep.results import SweepResults
from pipebed.sweep.variant import evaluate

TESTS = str(Path(__file__).parents[1])
PRESSURE = {"input": "service.pressure", "distribution": "uniform", "min": "0.2 MPa", "max": "0.8 MPa"}
SAMPLES = """case = "flexible_pipe.toml"
method = "latin_hypercube"
samples = 24

[[vary]]
input = "service.pressure"
distribution = "uniform"
min = "0.2 MPa"
max = "0.8 MPa"
"""


def data(*vary, case="flexible_pipe", method="grid", **keys):
    return {"case": str(EXAMPLES / f"{case}.toml"), "method": method, **keys} | (
        {"vary": vary} if vary else {}
    )


def plan(*vary, **keys):
    return plan_from_data(data(*vary, **keys), Path())


def serial(plan):
    """In this process, one after another."""
    first, *rows = (evaluate(plan.job, number, plan.changes(number)) for number in range(plan.count + 1))
    return SweepResults(plan, first, rows, 0)


def written(folder, text=SAMPLES):
    (folder / "flexible_pipe.toml").write_bytes((EXAMPLES / "flexible_pipe.toml").read_bytes())
    (path := folder / "study.toml").write_text(text)
    return path


def wait_for(condition):
    deadline = time.monotonic() + 120
    while not (found := condition()):
        assert time.monotonic() < deadline
        time.sleep(0.02)
    return found


def deadly(job, number, changes):
    """Variant 2 always kills its process, and variant 3 does so once."""
    mark = Path(os.environ["SWEEP_MARKS"], "died")
    if number == 2 or (number == 3 and not mark.exists()):
        if number == 3:
            mark.touch()
        os.kill(os.getpid(), signal.SIGKILL)
    print("A library's chatter is not an answer.", flush=True)
    return evaluate(job, number, changes)


def held_up(job, number, changes):
    """The first try at variant 12 never ends. It leaves the ids of its process and of that one's parent."""
    mark = Path(os.environ["SWEEP_MARKS"], "held")
    if number == 12 and not mark.exists():
        mark.write_text(f"{os.getpid()} {os.getppid()}")
        time.sleep(300)
    return evaluate(job, number, changes)


def holder(marks):
    mark = marks / "held"
    return [int(word) for word in wait_for(lambda: mark.exists() and mark.read_text().split())]

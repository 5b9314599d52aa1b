"""pipebed beside xara in one run, as ratios of CPU time, with the answers compared.

pip install ".[benchmark]"    # xara also needs Debian's libblas3 and liblapack3
python benchmarks/against_opensees.py
"""

import json
import os
import time
from dataclasses import replace
from functools import partial
from pathlib import Path

os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")

import peer

import pipebed
from pipebed.fem.analysis import Run, Settings
from pipebed.fem.topology import Mesh
from pipebed.kinds.beam.build import build
from pipebed.soil.movement import scaled

CASES = Path(__file__).parents[1] / "tests" / "data" / "cases"
EXPECTED = json.loads((CASES / "expected.json").read_text())
REACH = {"strike_slip": 15.0, "oblique_fault": 15.0, "embankment": 25.0}  # of the fine elements
ROUNDS = 30


def in_turns(*works):
    """For each work, its CPU time and result in every round. Taking turns, all meet the same busy spells."""
    found = [[] for _ in works]
    for _ in range(ROUNDS):
        for work, runs in zip(works, found, strict=True):
            start = time.process_time()
            result = work()
            runs.append((time.process_time() - start, result))
    return found


def best(runs):
    return min(runs, key=lambda run: run[0])


def quickest_way(model, nodes):
    tried = [(steps, algorithm) for steps in (5, 10, 20) for algorithm in ("Newton", "NewtonLineSearch")]
    ways = [way for way in tried if peer.solve(model, nodes, *way)]
    timed = [(peer.solve(model, nodes, *way).solving, way) for _ in range(4) for way in ways]
    return best(timed)[1]


def ours(model, nodes, steps):
    return Run(model, Mesh(nodes), Settings(max_step=1 / steps), len).solve()


def compare(name):
    case = pipebed.load_case(CASES / f"{name}.toml")
    model = replace(build(case).model, fibres=peer.FIBRES)
    nodes = peer.hand_tuned_mesh(model, REACH[name])
    steps, algorithm = quickest_way(model, nodes)
    peer_runs, *our_runs = in_turns(
        lambda: peer.solve(model, nodes, steps, algorithm),
        lambda: ours(model, nodes, steps),
        lambda: pipebed.analyse(case),
    )
    theirs = min((solved for _, solved in peer_runs), key=lambda solved: solved.solving)
    peer_whole = min(solved.building + solved.solving for _, solved in peer_runs)
    (solving, run), (whole, results) = map(best, our_runs)
    at, elements = run.read().stages[-1].columns, len(nodes) - 1
    converged = next(iter(EXPECTED[name].values()))["max_strain"]

    def line(label, seconds, iterations, strain):
        each = (
            f"{iterations:4} iterations, {1e6 * seconds / elements / iterations:5.1f} µs each an element"
            if iterations
            else ""
        )
        print(
            f"  {label:24}{1e3 * seconds:7.1f} ms  {each:42} strain {100 * (strain / converged - 1):+.1f} %"
        )

    print(f"{name}: {elements} elements, {steps} steps, {algorithm}; strain against the converged value")
    line("xara, solve", theirs.solving, theirs.iterations, theirs.max_strain)
    line("pipebed, same model", solving, run.effort.iterations, at["max_strain"].max())
    line("xara, build and solve", peer_whole, 0, theirs.max_strain)
    line("pipebed.analyse", whole, 0, results.stage().extremes["max_strain"])
    print(f"  ratios: solve {theirs.solving / solving:.1f}, whole {peer_whole / whole:.1f}")
    print(f"  Annex A over fibres: {law_ratio(model, nodes):.2f}", flush=True)


def law_ratio(model, nodes):
    """The same solve with each law at its defaults, up to nine tenths of where Annex A would stop."""
    annex = replace(model, law="annex_a")
    stop = ours(annex, nodes, 10).stop
    share, stage = 0.9 * stop.at.share if stop else 1.0, model.stages[0]
    stages = (replace(stage, ground=tuple(scaled(movement, share) for movement in stage.ground)),)
    fibre = replace(model, fibres=type(model).fibres)
    runs = in_turns(*(partial(ours, replace(law, stages=stages), nodes, 10) for law in (annex, fibre)))
    return best(runs[0])[0] / best(runs[1])[0]


if __name__ == "__main__":
    for name in REACH:
        compare(name)

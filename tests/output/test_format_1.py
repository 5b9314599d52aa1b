"""A case and its results as format 1 stored them. Every later version must open both whole."""

import json

import pytest
from common import DATA

import pipebed
from pipebed.output.sheets import write_stations

FOLDER = DATA / "format_1"
STORED = json.loads((FOLDER / "results.json").read_text())


def holds(new, old):
    """Keys may have been added, but nothing is lost or changed."""
    if isinstance(old, dict):
        return all(key in new and holds(new[key], part) for key, part in old.items())
    if isinstance(old, list):
        return len(new) == len(old) and all(map(holds, new, old))
    return new == old


def test_stored_results_open_whole_and_still_give_a_report(tmp_path):
    results = pipebed.load_results(FOLDER)
    assert holds(results.to_dict(), STORED)
    assert {"report.html", "pipe.png", "stations.csv"} <= {path.name for path in results.save(tmp_path)}


def test_the_stored_case_still_gives_every_key_that_scripts_read(tmp_path):
    results = pipebed.analyse(pipebed.load_case(FOLDER / "case.toml"))
    document = results.to_dict()
    assert document.keys() >= STORED.keys() and document["status"] == STORED["status"]
    assert {check["id"] for check in document["checks"]} >= {check["id"] for check in STORED["checks"]}
    (stage,), (stored,) = document["stages"], STORED["stages"]
    assert all(stage[part].keys() >= stored[part].keys() for part in ("extremes", "stations"))
    write_stations(results, tmp_path / "stations.csv")
    heads = (tmp_path / "stations.csv").read_text("utf-8").splitlines()[0].split(",")[1:]
    assert [head.split()[0] for head in heads][: len(stored["stations"])] == list(stored["stations"])
    # A regression value, pipebed's own; the tolerance is the case's mesh tolerance.
    assert stage["extremes"]["max_moment"] == pytest.approx(stored["extremes"]["max_moment"], rel=0.1)

"""What the tests of every folder share: where files are, and ways to read `Results`."""

import csv
import tomllib
from functools import cache
from pathlib import Path

import numpy as np

import pipebed

TESTS = Path(__file__).parent
ROOT, DATA = TESTS.parent, TESTS / "data"
EXAMPLES = ROOT / "examples"


def data(path):
    """The tables of a case file."""
    return tomllib.loads(path.read_text(encoding="utf-8"))


def example(name):
    return data(EXAMPLES / f"{name}.toml")


@cache
def analysed_example(name):
    """The results of a shipped example. They are shared between tests, so change nothing in them."""
    return pipebed.analyse(pipebed.load_case(EXAMPLES / f"{name}.toml"))


def sheet(path):
    """The rows of a CSV file that pipebed wrote."""
    with path.open(encoding="utf-8-sig", newline="") as file:
        return list(csv.DictReader(file))


def at(results, column, chainage, stage=None):
    """A station column at any chainage of the main line, in the last stage unless another is named."""
    stations = results.stage(stage).stations
    return np.interp(chainage, stations["chainage"], stations[column])


def columns(results, table):
    """The cells of a table, by the name of their column."""
    (found,) = (one for one in results.tables if one.name == table)
    return {column.name: column.cells for column in found.columns}


def ids(results):
    return {one.id for one in results.checks}


def used(results):
    """The highest utilisation of each check, by its id."""
    worst = {}
    for check in results.checks:
        worst[check.id] = max(worst.get(check.id, 0.0), check.utilisation)
    return worst

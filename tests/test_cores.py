"""Work in forked processes gives what it gives in one, errors included."""

import os
import sys
import time
from pathlib import Path

import pytest

import pipebed
from pipebed import cores

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="other systems do not fork")


@pytest.fixture(autouse=True)
def two_cores(monkeypatch):
    monkeypatch.setattr(cores, "_cores", lambda: 2)
    monkeypatch.setattr(cores, "_WORTH_IT", -1)


def test_files_are_written_beside_or_the_error_is_raised_here(tmp_path):
    with cores.beside(lambda: (tmp_path / "file").write_text(str(os.getpid()))):
        pass
    assert int((tmp_path / "file").read_text()) != os.getpid()
    with pytest.raises(FileNotFoundError), cores.beside(lambda: (tmp_path / "no" / "file").write_text("")):
        pass
    with pytest.raises(KeyboardInterrupt), cores.beside(lambda: time.sleep(3600)):  # is not waited for
        raise KeyboardInterrupt


@pytest.mark.parametrize("dies_at", [None, 1, 5])
def test_a_family_keeps_its_memory_even_if_a_child_dies(dies_at):
    families, memory = "abacbac", {}

    def work(index, is_here):
        if index == dies_at and not is_here:
            os._exit(9)
        memory[families[index]] = (*memory.get(families[index], ()), index)
        return memory[families[index]], is_here

    with cores.on_all_cores():
        found, here = zip(*cores.in_order(work, families, lambda _: True), strict=True)
    assert found == ((0,), (1,), (0, 2), (3,), (1, 4), (0, 2, 5), (3, 6))
    assert here[-1] == (dies_at is not None)


def test_nothing_is_forked_unless_a_command_allows_it():
    assert all(cores.in_order(lambda _, is_here: is_here, "abc", lambda _: True))


def test_combinations_side_by_side_give_the_same_document():
    data = pipebed.case_data(pipebed.load_case(Path(__file__).parents[1] / "examples" / "settlement.toml"))
    data |= {"checks": {"codes": ["nen3650"]}, "combinations": {}, "stage": data["stage"][:2]}
    case = pipebed.case_from_data(data)
    with cores.on_all_cores():
        forked = pipebed.analyse(case)
    assert forked.to_json() == pipebed.analyse(case).to_json()

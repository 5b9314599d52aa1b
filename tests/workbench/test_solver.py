"""The background process, and the command where it cannot start."""

import asyncio
import socket

import pytest
from workbench.jobs import deaf, endless, own_process

from pipebed.cli import main
from pipebed.workbench import solver


def test_a_cancelled_run_gives_way_and_only_a_deaf_one_costs_its_process(monkeypatch):
    async def after(job):
        begun = asyncio.Event()
        run = asyncio.create_task(worker.run(job, progress=lambda task, done: begun.set()))
        await begun.wait()
        run.cancel()
        return await worker.run(own_process)

    async def both():
        first = await worker.run(own_process)
        assert await after(endless) == first
        monkeypatch.setattr(solver, "_PATIENCE", 0.05)
        assert await after(deaf) != first

    worker = solver.Solver()
    try:
        asyncio.run(asyncio.wait_for(both(), 120))
    finally:
        worker.close()


def test_without_the_extra_the_command_says_how_to_get_it(monkeypatch, capsys):
    monkeypatch.setattr("pipebed.cli.edit.find_spec", lambda name: None)
    assert main(["edit"]) == 2
    assert "pipebed[workbench]" in capsys.readouterr().err


@pytest.mark.parametrize(("case", "why"), [(".", "cannot be used"), ("absent/case.toml", "no such folder")])
def test_a_port_in_use_and_a_missing_folder_are_bad_input(case, why, tmp_path, capsys):
    with socket.create_server(("127.0.0.1", 0)) as own:
        assert main(["edit", str(tmp_path / case), "--port", str(own.getsockname()[1]), "--no-browser"]) == 2
    assert why in capsys.readouterr().err

"""Hooks and fixtures for every folder."""

import gc

import pytest

from pipebed.kinds.hdd import profile


@pytest.hookimpl(wrapper=True)
def pytest_collection():
    """Collection leaves a million objects that last. Each full garbage collection would walk them all."""
    gc.disable()
    try:
        return (yield)
    finally:
        gc.freeze()
        gc.enable()


@pytest.fixture
def few_stations(monkeypatch):
    """For speed, where the test does not depend on the spacing of a drilled crossing's stations."""
    monkeypatch.setattr(profile, "_STATIONS", 20)

import pytest

from pipebed.kinds.hdd import profile


@pytest.fixture
def few_stations(monkeypatch):
    monkeypatch.setattr(profile, "_STATIONS", 20)

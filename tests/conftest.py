import pytest

from pipebed.kinds.hdd import profile


@pytest.fixture
def few_stations(monkeypatch):
    """For speed, where the test does not depend on the spacing of a drilled crossing's stations."""
    monkeypatch.setattr(profile, "_STATIONS", 20)

"""What cannot help never helps, and what cannot matter changes nothing. See `jobs`.

A job is nine analyses or more, so only a few seeds are tried here. The laws must hold for any other too.
"""

import pytest
from beam.jobs import breaches


@pytest.mark.parametrize("seed", [0, 2, 5, 6, 9, 12, 19, 20, 22])
def test_a_random_job_keeps_both_laws(seed):
    assert not list(breaches(seed))


@pytest.mark.parametrize("seed", [2, 26])
def test_a_job_whose_soil_changes_keeps_both_laws(seed):
    assert not list(breaches(seed, history=True))


@pytest.mark.parametrize(
    ("code", "seed"), [("b31.4", 22), ("b31.8", 2), ("z662", 2), ("pe", 7), ("fatigue", 2)]
)
def test_a_job_under_each_further_code_keeps_both_laws(code, seed):
    assert not list(breaches(seed, code=code))

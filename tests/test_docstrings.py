"""Our quick reading of the fields' docstrings, against pydantic's own."""

import pytest

from pipebed.api.analyse import case_model
from pipebed.case.base.plain import PlainTable
from pipebed.catalogue import KINDS


def tables(model):
    for one in model.__subclasses__():
        yield from (one, *tables(one))


def test_every_key_has_the_description_that_pydantic_would_give():
    theirs = pytest.importorskip("pydantic._internal._docs_extraction")
    for kind in KINDS:
        case_model(kind)
    compared = 0
    for model in set(tables(PlainTable)):
        if model.__module__.startswith("pipebed."):
            for name, text in theirs.extract_docstrings_from_cls(model, use_inspect=True).items():
                if name in model.model_fields:
                    assert model.model_fields[name].description == text, (model, name)
                    compared += 1
    assert compared > 200

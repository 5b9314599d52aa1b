"""Inputs in words: the vocabulary keeps up with the keys, and the report lists those that act."""

import re
import tomllib
from dataclasses import replace

import pytest
from output import made_up
from output.pages import text_of

from pipebed.api.analyse import case_model, derive
from pipebed.api.examples import shipped_files
from pipebed.api.load import case_from_data
from pipebed.case.base.forms import forms, keys
from pipebed.catalogue import KINDS
from pipebed.output.gallery import Gallery
from pipebed.output.report import report
from pipebed.output.vocabulary import entry_in_words, term, value_in_words, vocabulary
from pipebed.record.values import Value

SHORT_WORDS = {"as", "at", "in", "of", "on", "or", "to", "up"}
CLIPPED = {"ala", "cpt", "hvp", "lvp", "max", "min", "nen", "prci"}


def places(model, parent=""):
    for name, key in keys(model).items():
        form, place = forms(model)[name], f"{parent}.{key}".lstrip(".")
        tables = form.tables + (form.items.tables if form.items else [])
        yield place, bool(tables), [*form.choices, *(form.items.choices if form.items else ())]
        for table in tables:
            yield from places(table, place)


EVERY = [one for kind in KINDS for one in places(case_model(kind))]


def endings(place):
    parts = place.split(".")
    return [".".join(parts[start:]) for start in range(len(parts))]


def line_for(place):
    return next((one for one in endings(place) if one in vocabulary()), None)


def is_plain(key):
    return all(
        word in SHORT_WORDS or (re.fullmatch("(?=.*[aeiouy])[a-z]{3,}", word) and word not in CLIPPED)
        for word in key.split("_")
    )


def test_the_vocabulary_names_only_keys_that_exist():
    known = {"case", *(ending for place, _, _ in EVERY for ending in endings(place))}
    assert {key.removesuffix("[]") for key in vocabulary() if key[0] != "="} - known == set()


def test_every_key_and_choice_that_is_not_plain_words_has_a_line():
    assert not is_plain("b31_8") and not is_plain("qc") and is_plain("load_at_end")
    assert {
        place for place, _, _ in EVERY if not line_for(place) and not is_plain(endings(place)[-1])
    } == set()
    # A grade, a unit and a curve's letter are written as they are typed.
    as_typed = ("kind", "format", "units", "grade", "cohesion_scale", "column_curve")
    choices = {one for place, _, some in EVERY if not place.endswith(as_typed) for one in some}
    assert {one for one in choices if not is_plain(one) and f"={one}" not in vocabulary()} == set()


def test_the_words_of_a_table_do_not_name_a_choice_of_the_same_key():
    tables = {line_for(place) for place, is_table, _ in EVERY if is_table} - {None}
    choices = {place for place, is_table, some in EVERY if some and not is_table}
    assert {place for place in choices if line_for(place) in tables} == set()
    assert term("checks.pe.fluid")[0] == "Fluid carried"


def test_a_stage_that_is_named_like_a_choice_keeps_its_name():
    assert entry_in_words(Value("cycle[1].between[2]", "shut_in", "number")) == "shut_in"


def previewed(name, **checks):
    data = tomllib.loads(shipped_files()[f"{name}.toml"].read_text("utf-8"))
    return derive(case_from_data(data | {"checks": checks} if checks else data))


@pytest.mark.parametrize(
    ("example", "codes", "check", "listed"),
    [
        ("settlement", ["en1993"], "capacity", "en1993 codes"),  # no limit was reached
        ("settlement", ["en1993", "nen3650"], "en1993.LS1", "en1993 nen3650 codes"),  # only this one was
        ("settlement", ["ala"], "en1993.LS1", "ala codes"),  # ALA borrows the check, and not its factors
        ("pe_water_main", [], "capacity", ""),
    ],
)
def test_the_defaults_of_a_code_are_listed_only_if_it_judges(example, codes, check, listed):
    results = previewed(example, **({"codes": codes} if codes else {}))
    results = replace(results, checks=(replace(made_up.beam().checks[0], id=check),), charts=(), site=None)
    page = text_of(report(Gallery(results), None, [""] * len(results.tables)))
    signs = {name: f"checks.{name}" for name in ("en1993", "nen3650", "ala")} | {"codes": "Design codes"}
    assert [name for name, sign in signs.items() if sign in page] == listed.split()


@pytest.mark.parametrize(
    ("name", "group", "words"),
    [
        ("branch_1_stage_4_soil_3_N_qh", "Soil gravel: lateral spring", "Lateral factor for sand"),
        ("stage_2_ground_1_total", "Stage 'fill', embankment", "Total settlement"),
        ("stage[2].ground[1].noise", "Smoothing", "Noise of the survey"),
        ("lorry_40_t_ring_moment_top", "Ring: Lorry (40 t)", "Ring moment at the top"),
        ("ream_12_gradient", "Drilling fluid", "Pressure gradient in reaming pass 12"),
        ("soil_1_axial_resistance", "Soil 1: axial spring", "Axial resistance"),
        ("en1993.LS2", "Capacity", "LS2 tensile strain"),
    ],
)
def test_a_derived_value_is_named_in_words(name, group, words):
    assert value_in_words(Value(name, 1.0, formula="LS2 tensile strain", group=group)) == words


@pytest.mark.parametrize("example", ["embankment", "corrugated_pipe", "road_crossing", "flexible_pipe"])
def test_no_derived_value_is_named_by_a_symbol_or_like_its_neighbour(example):
    values = previewed(example).derived
    assert len({(one.group, value_in_words(one)) for one in values}) == len(values)
    spelt_out = {value_in_words(one) for one in values} - {
        one[0] for one in vocabulary("values.txt").values()
    }
    assert {one for one in spelt_out if not is_plain(one.lower().replace(" ", "_").rstrip("_1234"))} == set()

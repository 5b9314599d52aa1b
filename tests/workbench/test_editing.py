"""The forms and the text, without a browser. What a text says is always taken from tomllib."""

import random
import re
import tomllib
from copy import deepcopy

import pytest
from common import EXAMPLES

import pipebed
from pipebed.case.base.forms import forms, keys
from pipebed.workbench import actions, folder, jobs
from pipebed.workbench.document import Document, merged
from pipebed.workbench.edits import put, swap, value_at
from pipebed.workbench.forms import Forms, View, model_of

TEXT = (EXAMPLES / "settlement.toml").read_text("utf-8")
NAMES = [example.name for example in folder.examples()]
ODD = """\
title = 'odd' # one
pipe.outside_diameter = "1 m"
pipe.coating.type = "x"
[[stage]]
name = \"\"\"a
[not.a.heading]\"\"\"
[route]  # two
points = [
  { x = 0 },  # three
  { x = 1 },
]
[checks.ala]
"goal = b" = 1
[[stage.ground]]
shape = "block"
[[stage]]
name = "b"\
"""


def places(data, at=()):
    for key, value in enumerate(data) if isinstance(data, list) else data.items():
        yield (*at, key)
        if isinstance(value, dict | list):
            yield from places(value, (*at, key))


def slots(text, part, **view):
    return Forms(tomllib.loads(text), (), View(part, **view)).slots


def changed_lines(before, after):
    old, new = before.splitlines(), after.splitlines()
    return [line for line in old if line not in new], [line for line in new if line not in old]


def test_a_value_changes_in_its_own_line_and_keeps_its_comment():
    gone, new = changed_lines(TEXT, put(TEXT, ("route", "water_depth"), "2.75 m"))
    assert gone == ['water_depth = "2 m"             # below ground']
    assert new == ['water_depth = "2.75 m"          # below ground']


def test_what_is_added_stays_above_the_comment_of_the_next_table():
    text = put(put(TEXT, ("soil", 1, "gap"), "1 mm"), ("soil", 2), {"model": "none"})
    assert 'cohesion = "25 kPa"\ngap = "1 mm"\n\n[[soil]]\nmodel = "none"\n\n# Each code' in text
    assert put(put(text, ("soil", 2), None), ("soil", 1, "gap"), None) == TEXT


def test_stages_change_places_with_all_that_is_theirs():
    stages = tomllib.loads(TEXT)["stage"]
    text = swap(TEXT, ("stage",), 1)
    assert tomllib.loads(text)["stage"] == [stages[0], stages[2], stages[1]]
    assert swap(text, ("stage",), 1) == TEXT


@pytest.mark.parametrize("name", [*NAMES, "odd"])
def test_random_edits_say_what_was_meant_and_keep_the_comments(name):
    chance = random.Random(name)
    start = ODD if name == "odd" else (EXAMPLES / name).read_text("utf-8")
    for _ in range(12 if name == "odd" else 1):
        text = start
        for step in range(8):
            data = tomllib.loads(text)
            at = chance.choice(list(places(data)))
            old, holder = value_at(data, at), value_at(data, at[:-1])
            if isinstance(old, dict):
                at, holder = (*at, f"new {step}"), old
                value = chance.choice(['a "b"\\\x1b', 1.5, True, {"k": 1}, [{"k": 1}, {"k": 2}]])
            elif isinstance(old, list) and old:
                at, holder, value = (*at, len(old)), old, deepcopy(old[0])
            else:
                value = chance.choice(["1 m", 7] + [None] * isinstance(holder, dict))
            new = put(text, at, value, headed=isinstance(value, dict | list) and chance.random() < 0.5)
            if value is None:
                del holder[at[-1]]
            elif at[-1] == len(holder):
                holder.append(value)
            else:
                holder[at[-1]] = value
            assert tomllib.loads(new) == data
            assert re.findall("#.*", new) == re.findall("#.*", text)
            text = new


@pytest.mark.parametrize("name", NAMES)
def test_every_value_of_an_example_can_be_reached_in_the_forms(name):
    data = tomllib.loads((EXAMPLES / name).read_text("utf-8"))
    reached = {}
    for at in places(data):
        if isinstance(value_at(data, at), dict | list) or at[0] in ("format", "kind") or at in reached:
            continue
        view = View()
        view.go_to(actions.place_of(at))
        reached |= {slot.keys: slot for slot in Forms(data, (), view).slots.values()}
        assert at in reached or reached[at[:-1]].form.items.choices


def test_every_key_of_a_table_has_a_field_with_its_unit_help_and_default():
    data = tomllib.loads(TEXT)
    tree = Forms(data, (), View("pipe", whole={"pipe"})).tree
    fields = {field["place"]: field for field in tree["node"]["fields"]}
    assert set(fields) == {f"pipe.{key}" for key in keys(forms(model_of(data))["pipe"].tables[0]).values()}
    cell = fields["pipe.corrosion_allowance"]["cell"]
    assert (cell["text"], cell["default"], cell["unit"]) == ("", "0 mm", "mm")
    assert "length" in fields["pipe.corrosion_allowance"]["help"]
    assert fields["pipe.outside_diameter"]["cell"]["unit"] == "in"  # as it was typed
    data["pipe"]["material"] = {"grade": "X60"}
    modulus = Forms(data, (), View("pipe", whole={"pipe.material"})).slots["pipe.material.young_modulus"]
    assert modulus.unit == modulus.default.split()[1] == "GPa"  # as the grey default suggests


def test_a_bare_number_in_a_case_in_us_units_does_not_take_the_unit_of_a_default():
    slot = slots(put(TEXT, ("units",), "US"), "pipe", whole={"pipe"})["pipe.corrosion_allowance"]
    assert (slot.default, slot.unit) == ("0 mm", "in")


def test_the_parts_of_a_vector_are_named_and_a_row_says_what_no_cell_shows():
    data = tomllib.loads(TEXT) | {"support": [{"type": "spring"}]}
    fields = Forms(data, (), View("support", whole={"support[1]"})).tree["node"]["detail"]["fields"]
    assert [one["parts"] for one in fields if "cells" in one] == [["axial", "lateral", "vertical"]] * 2
    rows = Forms(data, (), View("stage")).tree["node"]["rows"]
    assert [row["further"] for row in rows] == ["", "", "Ground movement"]
    data["stage"][2]["ground"] = [{"shape": "table", "points": [{"displacement": ["0 m"] * 3}]}]
    points = Forms(data, (), View("stage", {"stage": 2})).slots["stage[3].ground[1].points"]
    assert [one.label[-2:] for one in points.shown if one.part is not None] == [" x", " y", " z"]


@pytest.mark.parametrize("wrong", [7, "word", True, [], [1, [2]], {"a": {"b": 1}}, [{"a": 1}, "x.csv"]])
def test_the_forms_bear_any_value_anywhere(wrong):
    for at in list(places(tomllib.loads(TEXT))):
        data, view = tomllib.loads(TEXT), View()
        value_at(data, at[:-1])[at[-1]] = wrong
        view.go_to(actions.place_of(at))
        assert Forms(data, (), view).tree["node"]["label"]


@pytest.mark.parametrize(
    ("part", "place", "typed", "unit", "value"),
    [
        ("pipe", "pipe.outside_diameter", "20", "in", "20 in"),
        ("pipe", "pipe.outside_diameter", "610 mm", "in", "610 mm"),
        ("pipe", "pipe.wall_tolerance", " ", "%", None),
        ("route", "route.points[2].x", "160,5", "", 160.5),
        ("route", "route.points[2].x", "1,500", "", "1,500"),  # either 1.5 or 1500, so the case refuses it
        ("", "title", "2024", "", "2024"),
    ],
)
def test_typing(part, place, typed, unit, value):
    slot = slots(TEXT, part)[place]
    assert value_at(tomllib.loads(actions.type_in(TEXT, slot, None, typed, unit)), slot.keys) == value


def pasted(place, cells, row=0, column=0):
    slot = slots(TEXT, place.split(".")[0])[place]
    return value_at(tomllib.loads(actions.paste(TEXT, slot, cells, row, column)[0]), slot.keys)


def test_a_paste_overwrites_from_its_cell_and_extends_the_list():
    assert pasted("route.points", "80,5\t1.000,25\r\n1.200\t0\r\n", row=1) == [
        {"x": 0, "y": 0, "z": -1.5},
        {"x": 80.5, "y": 1000.25, "z": -1.5},
        {"x": 1200, "y": 0},  # the commas are decimal, so the point sets off thousands
    ]


def test_a_paste_with_headings_replaces_the_list_and_takes_their_units():
    assert pasted("soil", "Name\tTo [ft]\tunit_weight (pcf)\tCohesion\nclay\t100\t120\t25\n") == [
        {"model": "ala", "name": "clay", "to": "100 ft", "unit_weight": "120 pcf", "cohesion": "25 kPa"}
    ]


@pytest.mark.parametrize(
    ("cells", "why"),
    [
        ("x [ft]\ty\n0\t0\n", "that column is in m"),
        ("x\tinvert\n0\t0\n", 'No column is called "invert"'),
        ("x\teasting\n0\t0\n", "the same column"),
        ("1\t2\t3\t4\t5\t6\t7\t8\n", "8 columns"),
        ("1,5\t2.5\n", "decimal comma"),
        ("\t\n", "empty"),
    ],
)
def test_a_paste_that_would_lose_or_misread_a_column_is_refused(cells, why):
    with pytest.raises(pipebed.CaseError, match=why):
        pasted("route.points", cells)


def test_files_take_their_places_in_the_case():
    uses = {use.keys: use for use in actions.uses_of_files(tomllib.loads(TEXT))}
    assert next(iter(uses)) == ("route", "points")
    text = uses["route", "points"].taken(TEXT, "route.csv")
    text = uses["ground", "cpt", 0].taken(text, "one.gef")
    data = tomllib.loads(uses["stage", 2, "ground", 1].taken(text, "survey.csv"))
    assert (data["route"]["points"], data["ground"]) == ("route.csv", {"cpt": [{"file": "one.gef"}]})
    assert data["stage"][2]["ground"][1] == {"shape": "table", "points": "survey.csv"}


@pytest.fixture
def document(tmp_path):
    (tmp_path / "case.toml").write_bytes(TEXT.replace("\n", "\r\n").encode())
    document = Document(tmp_path.resolve() / "case.toml")
    document.change(TEXT.replace("70 bar", "80 bar"))
    return document


def test_saving_takes_in_a_change_made_outside_and_keeps_the_line_ends(document):
    document.path.write_bytes(document.path.read_bytes().replace(b"X60", b"X65"))
    document.save()
    both = TEXT.replace("70 bar", "80 bar").replace("X60", "X65")
    assert document.path.read_bytes() == both.replace("\n", "\r\n").encode()
    assert document.saved


def test_a_clash_with_a_change_made_outside_loses_neither(document):
    theirs = TEXT.replace("70 bar", "90 bar")
    document.path.write_text(theirs, "utf-8")
    with pytest.raises(pipebed.CaseError, match="Another program"):
        document.save()
    assert document.path.read_text("utf-8") == theirs
    document.follow(overrule=True)
    assert document.text == theirs
    document.undo()
    document.save("mine.toml")
    assert "80 bar" in document.path.read_text("utf-8")
    with pytest.raises(pipebed.CaseError, match="exists already"):
        document.save("case.toml")


def test_the_same_key_added_on_both_sides_is_a_clash():
    assert merged("a = 1\nb = 1\n", "c = 1\na = 1\nb = 1\n", "a = 1\nb = 1\nc = 2\n") is None


def test_a_save_that_fails_leaves_the_file_whole(document, monkeypatch):
    def full(descriptor):
        raise OSError(28, "No space left on device")

    before = document.path.read_bytes()
    monkeypatch.setattr("os.fsync", full)
    with pytest.raises(pipebed.CaseError, match="No space"):
        document.save()
    assert [path.read_bytes() for path in document.path.parent.iterdir()] == [before]
    assert not document.saved


def test_a_stored_file_replaces_no_other(tmp_path):
    assert [folder.store(tmp_path, "a.csv", one) for one in (b"1", b"2", b"1")] == [
        "a.csv",
        "a_2.csv",
        "a.csv",
    ]


def test_no_link_leads_out_of_the_folder(tmp_path):
    home, outside = tmp_path.resolve() / "job", tmp_path / "outside"
    home.mkdir()
    outside.mkdir()
    (outside / "route.csv").write_text("x [m],y [m]\n0,0\n160,0\n")
    (outside / "case.toml").write_text(TEXT, "utf-8")
    try:
        (home / "link").symlink_to(outside)
    except OSError:
        pytest.skip("This system makes no links")
    (home / "case.toml").symlink_to(outside / "case.toml")
    for name in ("../outside/route.csv", str(outside / "route.csv"), "link/route.csv"):
        text = put(TEXT, ("route", "points"), name)
        assert pipebed.case_from_data(tomllib.loads(text), home)  # as the command line may
        assert "outside the case's folder" in str(jobs.read(text, home / "new.toml")[0])
    for act in (lambda: Document(home / "case.toml"), lambda: jobs.write(None, home / "link", None)):
        with pytest.raises(pipebed.CaseError, match="outside the case's folder"):
            act()


@pytest.mark.parametrize(
    ("support", "offered"),
    [
        ('type = "anchor"', {"resistance"}),
        ('type = "Rest"', {"friction"}),
        ('type = "spring"', {"stiffness", "resistance"}),
        ('type = "stop"', set()),
        ('type = "stop"\nfriction = 0.3', {"friction"}),
    ],
)
def test_a_support_is_offered_the_keys_of_its_type_and_shows_any_that_is_given(support, offered):
    text = f'[[support]]\n{support}\n[[support]]\ntype = "guide"\nfriction = 0.1\n'
    found = slots(text, "support", whole={"support[1]"})
    assert {key for key in ("stiffness", "friction", "resistance") if f"support[1].{key}" in found} == offered


@pytest.mark.parametrize(("installation", "offered"), [("trench", "backfill"), ("bore", "bore")])
def test_a_trench_and_a_bore_are_not_offered_each_others_keys(installation, offered):
    found = slots(f'[[soil]]\nmodel = "nen3650"\ninstallation = "{installation}"', "soil", whole={"soil[1]"})
    assert [key for key in ("backfill", "bore") if f"soil[1].{key}" in found] == [offered]


def test_the_parts_of_a_shapefile_keep_one_name(tmp_path):
    def drop(**parts):
        stored = {f"a.{end}": folder.store(tmp_path, f"a.{end}", content) for end, content in parts.items()}
        (name,) = folder.kept_together(tmp_path, stored)
        assert {path.suffix[1:]: path.read_bytes() for path in tmp_path.glob(f"{name[:-4]}.*")} == parts
        return name

    assert drop(shp=b"line", prj=b"feet") == drop(shp=b"line", prj=b"feet") == "a.shp"
    assert drop(shp=b"line", prj=b"metres") == "a_2.shp"
    assert drop(shp=b"other line", prj=b"feet") == "a_3.shp"

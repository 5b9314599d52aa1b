"""Which of the things that a key allows stands there now, and how each of the others would start."""

from typing import Any, NamedTuple

from pydantic import BaseModel

from pipebed.case.base.file import File
from pipebed.case.base.forms import Form, chosen, fixed_tags, forms, is_file, keys, takes_a_name
from pipebed.case.base.inputs import in_order
from pipebed.case.base.plain import PlainTable
from pipebed.output.vocabulary import term
from pipebed.units.text import capitalised

Model = type[BaseModel]


class Shape(NamedTuple):
    label: str
    seed: Any
    headed: bool = False


def tag_of(form: Form) -> str | None:
    """The key, such as `shape`, that chooses among several tables."""
    first = fixed_tags(form.tables[0]) if len(form.tables) > 1 else {}
    return next((key for key in first if all(key in fixed_tags(table) for table in form.tables)), None)


def table_of(form: Form, given: Any) -> Model:
    given = given if isinstance(given, dict) else {}
    tag = tag_of(form)

    def fit(table: Model) -> tuple[bool, int, int]:
        known = forms(table)
        choices = {key: known[key].choices for key in given if key in known and known[key].choices}
        right = [key for key in choices if chosen(given[key], choices[key]) in choices[key]]
        return tag in right, sum(key in known for key in given), 2 * len(right) - len(choices)

    return max(form.tables, key=fit)


def not_offered(table: Model, given: dict[str, Any]) -> set[str]:
    """The keys that this table has no use for as it stands. One that is given is always shown."""
    return table.idle_keys(given) - given.keys() if issubclass(table, PlainTable) else set()


def is_rows(form: Form) -> bool:
    """Of the entries of a list: points and readings, which are written in braces."""
    return not form.tables or hasattr(form.tables[0], "is_row")


def is_plain(form: Form) -> bool:
    return bool(form.measure or form.scalars or form.choices or takes_names(form))


def widget_of(form: Form, value: Any) -> str:
    """value, table, pairs, vector, choices or list."""
    listed = "pairs" if form.keys else "vector" if form.length else "list"
    if form.items and listed == "list" and form.items.choices and not form.items.scalars:
        listed = "choices"
    if isinstance(value, dict):
        if form.tables or form.keys:
            return "table" if form.tables else "pairs"
        return "list" if form.items and form.items.tables else "value"
    if isinstance(value, list):
        return listed if form.items and not form.keys else "value"
    if value is None and not is_plain(form):
        return "table" if form.tables else listed
    return "value"


def name_key(table: Model) -> str:
    """Where a name that stands for the table belongs in it."""
    return next(iter(keys(table).values()))


def new_entry(form: Form, count: int, before: Any) -> Any:
    """Of the same sort as the one before it. No number is made up."""
    if not form.tables or takes_names(form):
        return ""
    table = table_of(form, before)
    entry: dict[str, Any] = {tag: fixed_tags(table)[tag]} if (tag := tag_of(form)) else {}
    if "name" in table.model_fields and table.model_fields["name"].is_required():
        entry = {"name": f"{words_of(table)} {count}"} | entry
    return entry


def other_shapes(form: Form, value: Any, takes_file: bool) -> list[Shape]:
    if takes_file and is_file(value):
        options = [Shape("Options of the file", {"file": value})] if isinstance(value, str) else []
        return options + other_shapes(form, Ellipsis, False)
    widget = "" if value is Ellipsis else widget_of(form, value)
    shapes = []
    if is_plain(form) and widget != "value":
        named = form.tables and isinstance(value, dict) and value.get(name_key(table_of(form, value)))
        shapes.append(Shape("One value", named if takes_names(form) and named else None))
    if form.tables and not tag_of(form):
        for table in form.tables:
            if widget == "table" and table is table_of(form, value):
                continue
            seed: dict[str, Any] = dict.fromkeys(_telling(table, form), "") if len(form.tables) > 1 else {}
            if takes_a_name(table) and isinstance(value, str):
                choices = forms(table)[name_key(table)].choices
                seed = {name_key(table): value if not choices or value in choices else choices[0]}
            shapes.append(Shape(f"{words_of(table).capitalize()}, key by key", seed))
    if form.items and widget in ("value", ""):
        entry = new_entry(form.items, 1, None)
        if form.keys:
            shapes.append(Shape("One for each key", {}))
        elif form.length:
            shapes.append(Shape(f"{form.length} values", [""] * form.length))
        else:
            shapes.append(Shape("A table of values", [entry], not is_rows(form.items)))
    return shapes


def words_of(table: Model) -> str:
    return "".join(f" {sign.lower()}" if sign.isupper() else sign for sign in table.__name__).strip()


def takes_names(form: Form) -> bool:
    return any(map(takes_a_name, form.tables))


def _telling(table: Model, form: Form) -> list[str]:
    """A plain key that tells this table from the others, while none of its own has been given."""
    others = {key for other in form.tables if other is not table for key in keys(other).values()}
    own = [
        key
        for name, key in keys(table).items()
        if key not in others and table.model_fields[name].is_required() and is_plain(forms(table)[key])
    ]
    return own[:1]


def ordered(table: Model) -> list[tuple[str, str]]:
    """Names and keys. A file's table starts with the file."""
    return list(keys(File).items()) if table is File else in_order(table)


def label_of(place: str) -> str:
    return capitalised(term(place)[0])

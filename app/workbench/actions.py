"""What is done in a form, as a change to the case's text."""

from collections.abc import Iterator
from typing import Any, NamedTuple

from pipebed.case.base.forms import Form, chosen, file_keys, fixed_tags, forms, is_file, keys
from pipebed.output.vocabulary import table_in_words
from pipebed.record.errors import place_of
from pipebed.workbench import shapes
from pipebed.workbench.cells import pasted, typed_value
from pipebed.workbench.edits import Keys, put, value_at
from pipebed.workbench.forms import Slot, model_of
from pipebed.workbench.shapes import Model


def type_in(text: str, slot: Slot, vector: Slot | None, typed: str, unit: str) -> str:
    """`vector` is the slot of which this is one part."""
    value = typed_value(typed, slot.form, unit)
    if vector and vector.form.length:
        parts = vector.value if isinstance(vector.value, list) else vector.default
        parts = _with_part(parts, vector.form.length, int(slot.keys[-1]), value)
        return put(text, vector.keys, parts)
    return put(text, slot.keys, "" if value is None and isinstance(slot.keys[-1], int) else value)


def _with_part(parts: Any, size: int, index: int, value: Any) -> list[Any] | None:
    parts = list(parts) if isinstance(parts, list) else []
    parts += [""] * (size - len(parts))
    parts[index] = "" if value is None else value
    return parts if any(part != "" for part in parts) else None


def tick(text: str, slot: Slot, choice: str, on: bool) -> str:
    choices = (slot.form.items or Form()).choices
    ticked = [chosen(one, choices) for one in slot.value or slot.default or ()]
    ticked = [one for one in ticked if str(one) != choice] + [
        one for one in choices if on and str(one) == choice
    ]
    return put(text, slot.keys, ticked or None)


def _entries(slot: Slot) -> list[Any]:
    return [slot.value] if isinstance(slot.value, dict) else list(slot.value or [])


def _with_entries(text: str, slot: Slot, entries: list[Any]) -> str:
    """The list with these entries, of which the first are those that it has. Each keeps its comments."""
    old, headed = _entries(slot), not shapes.is_rows(slot.form.items or Form())
    headed = headed and all(isinstance(entry, dict) for entry in entries)
    changed = [index for index, entry in enumerate(entries) if index >= len(old) or entry != old[index]]
    if not isinstance(slot.value, list) or not old or len(changed) > 50:  # one by one, these would take long
        return put(text, slot.keys, entries, headed)
    for index in changed:
        if index < len(old) and isinstance(old[index], dict) and isinstance(entries[index], dict):
            for key in old[index] | entries[index]:
                text = put(text, (*slot.keys, index, key), entries[index].get(key))
        else:
            text = put(text, (*slot.keys, index), entries[index], headed)
    return text


def add_row(text: str, slot: Slot) -> str:
    old = _entries(slot)
    entry = shapes.new_entry(slot.form.items or Form(), len(old) + 1, old[-1] if old else None)
    return _with_entries(text, slot, [*old, entry])


def remove_row(text: str, slot: Slot, row: int) -> str:
    return put(text, (*slot.keys, row) if isinstance(slot.value, list) else slot.keys, None)


def paste(text: str, slot: Slot, cells: str, row: int, column: int) -> tuple[str, str]:
    """The new text, and what was done. Cells with headings replace the list."""
    headed, rows = pasted(cells, list(slot.shown), list(slot.every), column)
    form, sizes = slot.form.items or Form(), {one.key: one.size for one in slot.every}
    old = _entries(slot)
    entries = [] if headed else list(old)
    for index, cells_of_row in enumerate(rows, min(row, len(entries))):
        if index == len(entries):
            entries.append(shapes.new_entry(form, index + 1, [*old, *entries][-1] if old else None))
        entry = dict(entries[index]) if isinstance(entries[index], dict) else {}
        for (key, part), value in cells_of_row.items():
            entry[key] = value if part is None else _with_part(entry.get(key), sizes[key], part, value)
        given = {key: value for key, value in entry.items() if value is not None}
        entries[index] = given.get("", "") if "" in entry else given
    count = f"{len(rows)} {'row was' if len(rows) == 1 else 'rows were'} pasted"
    if headed:
        in_blocks = not shapes.is_rows(form) and isinstance(entries[0], dict)
        return put(text, slot.keys, entries, in_blocks), f"{count}, in place of the list."
    after = len(entries) - min(row, len(old)) - len(rows)
    return _with_entries(text, slot, entries), f"{count}." + f" The {after} below them are kept." * (
        after > 0
    )


class Use(NamedTuple):
    """A place in the case that a file can take."""

    label: str
    keys: Keys
    entry: dict[str, Any] | None = None  # of a new entry in a list; None stands where the name goes

    def taken(self, text: str, name: str) -> str:
        if self.entry is None:
            return put(text, self.keys, name)
        entry = {key: name if value is None else value for key, value in self.entry.items()}
        return put(text, self.keys, entry, headed=True)


def uses_of_files(data: dict[str, Any]) -> list[Use]:
    """The main ones. Any other list takes a file that is dropped on it."""
    return list(_uses(model_of(data), (), data))


def _uses(model: Model, at: Keys, given: Any) -> Iterator[Use]:
    for name, key in keys(model).items():
        form, here, value = forms(model)[key], (*at, key), value_at(given, (key,))
        items = form.items.tables if form.items and not form.keys else []
        needed = model.model_fields[name].is_required()
        if key in file_keys(model) and key != "readings":
            if needed or (len(here) == 2 and given is not None):
                yield Use(table_in_words(place_of(here)), here)
        elif form.tables and not at:
            yield from _uses(shapes.table_of(form, value), here, value)
        if isinstance(value, dict) or is_file(value):
            continue
        for table in items:
            filed = [one for one in file_keys(table) if table.model_fields[one].is_required()]
            own = [one for one, info in table.model_fields.items() if info.is_required()]
            if "file" in table.model_fields or (filed and filed == own):
                entry = fixed_tags(table) | {"file" if "file" in table.model_fields else filed[0]: None}
                sort = f" ({shapes.words_of(table)})" if len(items) > 1 else ""
                yield Use(
                    table_in_words(place_of(here)) + sort,
                    (*here, len(value) if isinstance(value, list) else 0),
                    entry,
                )
        for index, entry in enumerate(value if items and not at and isinstance(value, list) else ()):
            if isinstance(entry, dict) and form.items:
                yield from _uses(shapes.table_of(form.items, entry), (*here, index), entry)

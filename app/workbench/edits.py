"""Changes to a case's text that leave its comments, its order and every other line as they are.

Whole lines are added and removed here, because tomlkit takes the comment above a heading for the end of the
table before it. tomlkit makes the changes within a value.
"""

import re
import tomllib
from collections.abc import Iterator
from copy import deepcopy
from typing import Any, NamedTuple

import tomlkit
from tomlkit.items import Array, InlineTable

from pipebed.readers.toml import statements
from pipebed.record.errors import CaseError, InputProblem, place_of

Keys = tuple[str | int, ...]  # the way to a value; entries of a list count from 0
_KEY = re.compile(r"""(?:"(?:\\.|[^"\\])*"|'[^']*'|[^="'])+=[ \t]*""")
_ROW = re.compile(r"(?m)^[ \t]+(\{[^{}\n]*\}),")  # a list's entry on a line of its own


class _Line(NamedTuple):
    text: str
    keys: Keys = ()  # none for a comment or a blank
    heading: bool = False


def value_at(data: Any, keys: Keys) -> Any:
    """None where there is none."""
    for key in keys:
        if isinstance(key, int):
            data = data[key] if isinstance(data, list) and key < len(data) else None
        else:
            data = data.get(key) if isinstance(data, dict) else None
    return data


def put(text: str, keys: Keys, value: Any, headed: bool = False) -> str:
    """Sets a value, with any tables on the way to it. None removes it.

    A new table or list of tables gets headings if it is `headed`, and braces otherwise.
    """
    data = tomllib.loads(text)
    if repr(value_at(data, keys)) == repr(value):
        return text
    table = keys[:-2] if isinstance(keys[-1], int) else keys[:-1]
    if headed and table and value_at(data, table) is None:
        return put(put(text, table, {}, headed), keys, value, headed)
    while len(keys) > 1 and value_at(data, keys[:-1]) is None:
        keys, value = keys[:-1], [value] if isinstance(keys[-1], int) else {keys[-1]: value}
    if value is None and isinstance(keys[-1], int) and len(value_at(data, keys[:-1])) == 1:
        keys = keys[:-1]
    wanted = deepcopy(data)
    _assign(value_at(wanted, keys[:-1]), keys[-1], value)
    lines = _lines(text)
    for at, line in enumerate(lines):
        holds_it = line.keys and not line.heading and _under(keys, line.keys)
        if holds_it and (line.keys != keys or not (headed and value)):
            lines[at] = _Line(_changed(line.text, keys[len(line.keys) :], value))
            return _settled(lines, wanted, keys)
    held = [at for at, line in enumerate(lines) if _under(line.keys, keys)]
    for at in held:
        lines[at] = _Line("")
    if value is not None:
        _insert(lines, keys, value, headed or len(keys) == 1, held)
    elif (
        held and lines[held[0] - 1].text == "\n" and "".join(one.text for one in lines[held[0] :])[:1] in "\n"
    ):
        lines[held[0] - 1] = _Line("")
    return _settled(lines, wanted, keys)


def _settled(lines: list[_Line], wanted: dict[str, Any], keys: Keys) -> str:
    text = "".join(line.text for line in lines)
    if value_at(wanted, keys[:-1]) == {} and value_at(tomllib.loads(text), keys[:-1]) is None:
        lines = [_Line(put(text, keys[:-1], {}))]  # no heading kept the emptied table
    return _checked(lines, wanted, keys)


def swap(text: str, keys: Keys, first: int) -> str:
    """Lets an entry of a list change places with the next."""
    wanted, lines = tomllib.loads(text), _lines(text)
    entries = value_at(wanted, keys)
    entries[first : first + 2] = entries[first + 1], entries[first]
    one, other = (
        [at for at, line in enumerate(lines) if _under(line.keys, (*keys, index))]
        for index in (first, first + 1)
    )
    if not one:
        return put(put(text, (*keys, first), entries[first]), (*keys, first + 1), entries[first + 1])
    a, b, c, d = _with_comment(lines, one[0]), one[-1] + 1, _with_comment(lines, other[0]), other[-1] + 1
    return _checked([*lines[:a], *lines[c:d], *lines[b:c], *lines[a:b], *lines[d:]], wanted, keys)


def _with_comment(lines: list[_Line], at: int) -> int:
    while at and lines[at - 1].text.lstrip().startswith("#"):
        at -= 1
    return at


def _checked(lines: list[_Line], wanted: dict[str, Any], keys: Keys) -> str:
    """The text must say what was meant, however oddly it was laid out."""
    text = "".join(line.text for line in lines)
    try:
        if tomllib.loads(text, parse_float=_comparable) == _plain(wanted):
            return text
    except tomllib.TOMLDecodeError:
        pass
    cause = "The form cannot make this change without disturbing the rest of the file."
    raise CaseError(InputProblem(place_of(keys), cause, "Make it in the text."))


def _comparable(number: str | float) -> str:
    return repr(float(number))  # nan equals itself so


def _plain(value: Any) -> Any:
    if isinstance(value, dict):
        return {key: _plain(entry) for key, entry in value.items()}
    if isinstance(value, list):
        return list(map(_plain, value))
    return _comparable(value) if isinstance(value, float) else value


def _under(keys: Keys, outer: Keys) -> bool:
    return keys[: len(outer)] == outer


def _lines(text: str) -> list[_Line]:
    lines: list[_Line] = []
    table: Keys = ()
    last: dict[Keys, int] = {}  # the latest entry of each list of tables
    for line in statements(text if text.endswith("\n") or not text else f"{text}\n"):
        start = line.lstrip()
        if not start or start[0] == "#":
            lines.append(_Line(line))
        elif start[0] == "[":
            *outer, name = _names(line)
            table = ()
            for key in outer:
                table += (key, last[(*table, key)]) if (*table, key) in last else (key,)
            table += (name,)
            if start[1] == "[":
                last[table] = last.get(table, -1) + 1
                table += (last[table],)
            lines.append(_Line(line, table, True))
        else:
            lines.append(_Line(line, (*table, *_names(f"{_split(line)[0]}0"))))
    return lines


def _names(statement: str) -> Iterator[str]:
    data = tomllib.loads(statement)
    while isinstance(data, dict) and data:
        [(name, data)] = data.items()
        yield name


def _split(line: str) -> tuple[str, str]:
    key = _KEY.match(line)
    assert key
    return key[0], line[key.end() :]


def _assign(holder: Any, key: str | int, value: Any) -> None:
    if value is None:
        del holder[key]
    elif key == len(holder):
        holder.append(value)
    else:
        holder[key] = value


def _changed(line: str, keys: Keys, value: Any) -> str:
    rows = list(_ROW.finditer(line)) if len(keys) > 1 and isinstance(keys[0], int) else []
    if rows and len(rows) == line.count("{"):  # tomlkit takes a second for some thousands of points
        row = rows[int(keys[0])]
        new = _changed(f"v = {row[1]}\n", keys[1:], value).removeprefix("v = ").rstrip()
        return line[: row.start(1)] + new + line[row.end(1) :]
    head, rest = _split(line)
    document = tomlkit.parse(f"v = {rest}")
    old: Any = document.item("v")
    if not keys:
        comment, gap = old.trivia.comment, old.trivia.comment_ws
        if value is None:
            return f"{comment}\n" if comment else ""
        typed = _inline(value, True)
        if len(gap) > 2:  # a column of comments stays straight
            gap = " " * max(2, len(gap) + len(old.as_string()) - len(typed))
        return f"{head}{typed}{gap}{comment}\n"
    outer: Any = document
    key: str | int = "v"
    holder = old
    for step in keys[:-1]:
        outer, key, holder = holder, step, holder[step]
    if (
        isinstance(holder, InlineTable)
        and (value is None or keys[-1] not in holder)
        and "#" not in holder.as_string()
    ):
        table = holder.unwrap()  # tomlkit would leave its spaces and commas uneven
        _assign(table, keys[-1], value)
        outer[key] = tomlkit.value(_inline(table))
    else:
        _assign(holder, keys[-1], None if value is None else tomlkit.value(_inline(value)))
    if isinstance(holder, Array) and isinstance(value, dict) and len(holder) > 2 and rest.count("\n") == 1:
        holder.multiline(True)
    return head + document.as_string().removeprefix("v = ")


def _inline(value: Any, in_rows: bool = False) -> str:
    if isinstance(value, dict):
        pairs = ", ".join(f"{_dotted((key,))} = {_inline(entry)}" for key, entry in value.items())
        return f"{{ {pairs} }}" if pairs else "{}"
    if isinstance(value, list):
        if in_rows and len(value) > 2 and isinstance(value[0], dict):
            return "[\n" + "".join(f"    {_inline(entry)},\n" for entry in value) + "]"
        return f"[{', '.join(map(_inline, value))}]"
    if isinstance(value, str):  # tomlkit writes the escape character as only TOML 1.1 reads it
        return (
            '"' + "\\u001b".join(tomlkit.string(part).as_string()[1:-1] for part in value.split("\x1b")) + '"'
        )
    return tomlkit.item(value).as_string()


def _dotted(keys: Keys) -> str:
    return ".".join(tomlkit.key(key).as_string() for key in keys if isinstance(key, str))


def _block(keys: Keys, table: dict[str, Any]) -> str:
    heading = f"[[{_dotted(keys)}]]" if isinstance(keys[-1], int) else f"[{_dotted(keys)}]"
    pairs = (f"{_dotted((key,))} = {_inline(value, True)}\n" for key, value in table.items())
    return f"{heading}\n{''.join(pairs)}"


def _insert(lines: list[_Line], keys: Keys, value: Any, headed: bool, held: list[int]) -> None:
    """`held` are the lines, now empty, of the value that it replaces."""
    outer = keys[:-1]
    family = [at for at, line in enumerate(lines) if line.keys and _under(line.keys, outer)]
    end = max([*family, *held], default=len(lines) - 1) + 1
    listed = isinstance(value, list) and value and all(isinstance(entry, dict) for entry in value)
    if isinstance(keys[-1], int) or (headed and (listed or isinstance(value, dict))):
        tables = [((*keys, 0), entry) for entry in value] if listed else [(keys, value)]
        blocks = "\n".join(_block(*table) for table in tables)
        ahead = [line for line in lines[held[0] :] if line.keys][:1] if held else []
        if held and all(line.heading for line in ahead):
            lines[held[-1]] = _Line(blocks)
            for at in range(held[0], held[-1]):
                lines[at] = lines[at] if lines[at].text.strip() else _Line("")
        else:
            end = next((at for at in range(end, len(lines)) if lines[at].heading), len(lines))
            while 0 < end < len(lines) and not lines[end - 1].keys:
                end -= 1
            lines.insert(end, _Line(f"\n{blocks}"))
        return
    table: Keys = ()
    after = None  # the last line that is in the table, or is its heading
    for at, line in enumerate(lines):
        table = line.keys if line.heading else table
        if line.keys and _under(line.keys, outer) and _under(outer, table):
            after = at, table
    if after or not outer:
        at, table = after or (_with_comment(lines, family[0] if family else len(lines)) - 1, ())
        gap = "\n" if not after and family else ""
        lines.insert(at + 1, _Line(f"{_dotted(keys[len(table) :])} = {_inline(value, True)}\n{gap}"))
    else:  # only the headings of its inner tables made the table
        lines.insert(
            _with_comment(lines, min([*family, *held])), _Line(_block(outer, {str(keys[-1]): value}) + "\n")
        )

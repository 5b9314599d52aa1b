"""TOML text to data, with syntax errors that say what to type, and the line of every key."""

import re
import tomllib
from itertools import pairwise
from pathlib import Path
from typing import Any

from pipebed.limits import MAX_CASE_BYTES, MAX_NESTING
from pipebed.readers.text import decoded, read_bytes, refusal
from pipebed.record.errors import CaseError, InputProblem

_STRING = r'''"""(?:\\.|[^\\])*?"{3,5}|\'\'\'.*?'{3,5}|"(?:\\.|[^"\\\n])*+"|'[^'\n]*+\''''
_TOKEN = re.compile(rf"{_STRING}|#[^\n]*|[\[\]{{}}=,\n]|[^\s\[\]{{}}=,#\"']+", re.DOTALL)
# What a word processor makes of a case. Outside strings and comments, each has one meaning only.
_PASTED = re.compile(
    rf"{_STRING}|#[^\n]*|[“„]([^“”\"\n]*)[”“]|‘([^‘’'\n]*)’|([−–])|([^\S\n\t ]|\u200b)", re.DOTALL
)
_ASSIGNMENT = re.compile(r"\s*[\w.\"' -]+[=:]")

# The first pattern that fits a faulty line names its cause.
_SLIPS = (
    (r'= *"[^"]*\d ?""', "The inch sign ends the text early.", 'Write "12.75 in", or \'12.75"\'.'),
    (r'"[^"]*\\[^"]*"', "A backslash in double quotes starts an escape.", "Write / in a file's path."),
    (r"= *[-+]?\d+,\d+ *(#.*)?$", "A bare number takes a decimal point.", "Write 0.3 for 0,3."),
    (r"= *(True|False|TRUE|FALSE|[Yy]es|[Nn]o)\b", "This is not a truth value.", "Write true or false."),
    (
        r"[=\[,] *[-+]?(\.\d|\d+\.(?!\d)|0\d)",
        "A bare number is incomplete, or has a leading zero.",
        "Write 0.5, 5.0 or 5.",
    ),
    (
        r"[=\[] *[-+]?\d[\d.,]*(?![\d.,]|[eE][-+]?\d) *[^\W\d]|= *[\d.]+ *[°%]",
        "A quantity must stand in quotes.",
        'Write it as "1.2 m".',
    ),
    (r"= *(?!true|false)[^\W\d]", "Text must stand in quotes.", 'Put a " at each end of it.'),
    (r"= *(#.*)?$", "The key has no value.", "Give one, or take the line out."),
    (r'^[^"#]*("[^"]*"[^"#]*)*"[^"]*$', "A quote is not closed.", 'Put a " at each end of the text.'),
    (r"^\s*(//|;|%)", "This is not a comment.", "Start a comment with #."),
    (r"^\s*[\w-]+ +[\w -]+=", "A key cannot hold spaces.", "Join its words with _."),
    (r"^\s*[\w-]+ *:", "A key and its value are joined by =.", "Write key = value."),
    (
        r"\{[^}]*$",
        "A table in braces must end on the line where it starts.",
        "Join the lines, or use a [table].",
    ),
)


def read_text(path: Path) -> str:
    return text_of(read_bytes(path, MAX_CASE_BYTES), path)


def text_of(content: bytes, path: Path) -> str:
    text = decoded(content, path)
    text = re.sub(r"(?s)\A(\s*)```\w*(\n.*\n)```\s*\Z", r"\1\2", text)  # copied with its Markdown fence
    return text if text.isascii() else _PASTED.sub(_typed, text)


def _typed(found: re.Match[str]) -> str:
    if found.lastindex is None:
        return found[0]
    return (f'"{found[1]}"', f"'{found[2]}'", "-", " ")[found.lastindex - 1]


def parse(text: str, path: Path) -> dict[str, Any]:
    too_deep = refusal(
        path, f"Tables or lists are nested more than {MAX_NESTING} deep.", "Check the brackets."
    )
    if re.search(rf"(?m)^[\[ \t]*+(?:(?:[\w-]++|\"[^\"\n]*+\") *+\. *+){{{MAX_NESTING}}}", text):
        raise too_deep
    problems: list[InputProblem] = []
    lines = text.split("\n")
    # Each pass finds one problem; its line is then left out, to find the next.
    for _ in range(max(1, min(20, 2_000_000 // (len(text) + 1)))):
        try:
            data = tomllib.loads("\n".join(lines))
        except RecursionError:
            raise too_deep from None
        except ValueError as error:
            at = re.search(r"at line (\d+)", str(error))
            number = int(at[1]) if at else len(text.rstrip().split("\n"))
            line = lines[number - 1][:500]
            problems.append(InputProblem("", *_explained(str(error), line), f"{path}, line {number}"))
            closed = line.count("[") == line.count("]") and line.count("{") == line.count("}")
            if not (at and closed and _ASSIGNMENT.match(line)) or "Unclosed" in str(error):
                break
            lines[number - 1] = ""
        else:
            if problems:
                break
            if _depth(data) > MAX_NESTING:
                raise too_deep
            return data
    raise CaseError(*problems)


def _depth(data: Any) -> int:
    level, depth = [data], 0
    while level and depth <= MAX_NESTING:
        inner = (item for outer in level for item in (outer.values() if isinstance(outer, dict) else outer))
        level, depth = [item for item in inner if isinstance(item, dict | list)], depth + 1
    return depth


def _explained(message: str, line: str) -> tuple[str, str]:
    quoted = "".join(letter if letter.isprintable() else " " for letter in line.strip()[:70])
    if message.startswith(("Cannot", "Duplicate")):
        if line.lstrip().startswith("["):
            remedy = "Join the two. Each entry of a list, such as [[soil]], has double brackets."
            return f"`{quoted}`: this table is given twice.", remedy
        return f"`{quoted}`: this key is given twice in its table.", "Keep one, or add a missing [[heading]]."
    for pattern, cause, remedy in _SLIPS:
        if re.search(pattern, line):
            return f"`{quoted}`: {cause[0].lower()}{cause[1:]}", remedy
    if message.startswith("Unclosed") or "end of document" in message:
        return (
            f"`{quoted}`: a list or a table is not closed.",
            "Look for a missing comma or bracket here or above.",
        )
    cause = re.sub(r" \(at .*", "", message)[:100]
    return (
        f"`{quoted}`: this is not TOML ({cause[0].lower()}{cause[1:]}).",
        "Write key = value, or a [table].",
    )


def statements(text: str) -> list[str]:
    """Valid TOML in whole lines: each a heading, a key with all its value, a comment or a blank."""
    ends, depth = [0], 0
    for token in _TOKEN.finditer(text):
        depth += (token[0] in ("[", "{")) - (token[0] in ("]", "}"))
        if token[0] == "\n" and not depth:
            ends.append(token.end())
    return [text[start:end] for start, end in pairwise([*ends, len(text)]) if end > start]


def line_of(place: str, lines: dict[str, int]) -> int:
    """Among the `key_lines`. A missing key is shown at its table; 0 if that is missing too."""
    while place and place not in lines:
        place = place[: max(place.rfind("."), place.rfind("["), 0)]
    return lines.get(place, 0)


def key_lines(text: str) -> dict[str, int]:
    """For valid TOML: the line of each key, table and list entry, named as in `soil[2].cohesion`."""
    lines: dict[str, int] = {}
    entries: dict[str, int] = {}  # how many each list has so far
    opened: list[tuple[str, str]] = []  # the brackets of a value, and their places
    table = place = key = ""
    line, heading, in_value = 1, 0, False

    def within(outer: str, dotted: str) -> str:
        for part in filter(None, dotted.split(".")):
            outer += f"[{entries[outer]}]" if outer in entries else ""
            outer = f"{outer}.{part}".lstrip(".")
            lines.setdefault(outer, line)
        return outer

    def entry(of: str) -> str:
        entries[of] = entries.get(of, 0) + 1
        lines[f"{of}[{entries[of]}]"] = line
        return f"{of}[{entries[of]}]"

    for token in _TOKEN.findall(text):
        if token == "\n" or token[0] == "#":
            in_value = in_value and bool(opened)
        elif token == ",":
            in_value = opened[-1][0] == "["
        elif token in "]}" and opened:
            opened.pop()
            in_value = True
        elif in_value:
            place = entry(opened[-1][1]) if opened and opened[-1][0] == "[" else place
            if token in "[{":
                opened.append((token, place))
                in_value = token == "["
        elif token == "[":
            heading += 1
        elif token == "]":
            if heading:
                table = within("", key) if heading == 1 else entry(within("", key))
            heading, key = 0, ""
        elif token == "=":
            place, key, in_value = within(opened[-1][1] if opened else table, key), "", True
        else:
            key += token.strip("\"'")
        line += token.count("\n")
    return lines

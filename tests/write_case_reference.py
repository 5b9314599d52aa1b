"""Writes docs/case_reference.md from the models of the case file: python tests/write_case_reference.py"""

import inspect
import json
from pathlib import Path

from pipebed.api.analyse import case_model
from pipebed.case.base.fields import BaseCase
from pipebed.case.base.file import File
from pipebed.case.base.forms import file_keys, fixed_tags, forms, keys, takes_a_name
from pipebed.case.base.inputs import in_order
from pipebed.catalogue import KINDS
from pipebed.units.parse import noun, usual_units

PAGE = Path(__file__).parents[1] / "docs" / "case_reference.md"
HEAD = """# Case file reference

Every key of every kind of case. [Input](input.md) says how to type quantities and how to name files.
This page is generated from the models by `python tests/write_case_reference.py`.

A quantity is text with its unit, such as `"610 mm"`. The units shown are examples: any unit of the same
kind will do. A key with no default may be left out unless it is marked required. A table that several
kinds share is described once, where it first appears.
"""
BOUNDS = {"gt": ">", "ge": "≥", "lt": "<", "le": "≤"}
SIGNS = {"positive": "> 0", "not negative": "≥ 0"}
SCALARS = {float: "number", int: "whole number", bool: "true or false", str: "text"}


def tags(model):
    return {key: word for key, word in fixed_tags(model).items() if key in ("kind", "model", "shape", "type")}


def sentence(text):
    return " ".join((text or "").split()).replace("|", "\\|").replace("<", "&lt;")


def literal(value):
    return f"`{json.dumps(value, ensure_ascii=False)}`"


def bounds(marks):
    for mark in marks:
        yield from bounds(getattr(mark, "metadata", ()))
        yield from (f"{sign} {getattr(mark, name):g}" for name, sign in BOUNDS.items() if hasattr(mark, name))
        if getattr(mark, "sign", None) in SIGNS:
            yield SIGNS[mark.sign]


class Page:
    def __init__(self):
        self.titles = {File: "A named file"}
        self.waiting = []

    def link(self, model, place):
        if model not in self.titles:
            which = "".join(f', {key} = "{word}"' for key, word in tags(model).items())
            title = f"`{place}{which}`"
            if title in self.titles.values():
                title += f" ({self.kind})"
            if title in self.titles.values():
                title = f"{title[:-1]}, {model.__name__})"
            self.titles[model] = title
            self.waiting.append((model, place))
        label = next(iter(tags(model).values()), "file" if model is File else "table")
        anchor = "".join(c for c in self.titles[model].lower() if c.isalnum() or c in " _-").replace(" ", "-")
        return f"[{label}](#{anchor})" + " or its name" * takes_a_name(model)

    def value(self, form, place):
        words = [literal(choice) for choice in form.choices]
        limits = "".join(f", {bound}" for bound in dict.fromkeys(bounds(form.marks)))
        if form.measure:
            words.append(
                f"{noun(form.measure).partition(' ')[2]} ({', '.join(usual_units(form.measure))}){limits}"
            )
        words += [SCALARS[one] + limits * (one in (float, int)) for one in dict.fromkeys(form.scalars)]
        words += [self.link(table, place) for table in form.tables]
        if form.items:
            many = "table" if form.keys else f"list of {form.length}" if form.length else "list"
            words.append(f"{many}, each {self.value(form.items, place)}")
        return " or ".join(dict.fromkeys(words))

    def table(self, model, place="", without=()):
        lines = [sentence(inspect.cleandoc(model.__doc__)), ""] if model.__doc__ else []
        lines += ["| Key | Value | Default | Meaning |", "|---|---|---|---|"]
        for name, key in in_order(model):
            if key in without or key in tags(model):
                continue
            field = model.model_fields[name]
            value = self.value(forms(model)[key], f"{place}.{key}".lstrip("."))
            if key in file_keys(model):
                value += f"; or a {self.link(File, '')}"
            plain = field.default_factory is None and not field.is_required()
            shown = plain and field.default not in (None, (), "") and not hasattr(field.default, "model_dump")
            default = "required" if field.is_required() else literal(field.default) if shown else ""
            lines.append(f"| `{key}` | {value} | {default} | {sentence(field.description)} |")
        return [*lines, ""]

    def text(self):
        lines = [HEAD, "Kinds: " + ", ".join(f"[{kind}](#kind--{kind})" for kind in KINDS) + ".", ""]
        lines += ["## Every kind", "", *self.table(BaseCase, without=["kind"])[:-1]]
        lines += [f'| `kind` | {" or ".join(map(literal, KINDS))} | `"beam"` | Which study to run. |', ""]
        for self.kind in KINDS:
            lines += [
                f'## `kind = "{self.kind}"`',
                "",
                *self.table(case_model(self.kind), "", keys(BaseCase)),
            ]
            while self.waiting:
                (model, place), later, self.waiting = self.waiting[0], self.waiting[1:], []
                lines += [f"### {self.titles[model]}", "", *self.table(model, place)]
                self.waiting += later
        lines += [f"## {self.titles[File]}", "", *self.table(File)]
        for model, place in self.waiting:
            lines += [f"### {self.titles[model]}", "", *self.table(model, place)]
        return "\n".join(lines)


if __name__ == "__main__":
    PAGE.write_text(Page().text(), encoding="utf-8")

"""The left of the page: the forms, and the case's text beside them."""

import re
from functools import reduce
from typing import Any

from nicegui import events, ui

from pipebed.readers.toml import key_lines, line_of
from pipebed.record.errors import CaseError
from pipebed.workbench import actions
from pipebed.workbench.edits import put, swap
from pipebed.workbench.forms import Forms, Slot, View
from pipebed.workbench.session import Session, Topic
from pipebed.workbench.widgets import complain, notify


class FormPane(ui.element, component="static/form.js"):
    pass


class Editor:
    def __init__(self, session: Session) -> None:
        assert session.document
        self.session, self.document, self.view = session, session.document, View()
        self._slots: dict[str, Slot] = {}
        self._typing = False  # fields then keep what they hold
        self.form = FormPane().classes("form-pane").on("act", self._heard)
        self.form.props.update(epoch=0, heard=0)
        self._followed: object = None
        with ui.element().classes("text-pane") as self.text_pane:
            self.text = ui.codemirror(self.document.text, language="TOML", theme="githubLight")
        self.text.on_value_change(self._written)
        self.text.on("update:value", js_handler=f"() => getElement({self.form.id}).act('write', '')")
        self.show("problems")

    def show(self, topic: Topic) -> None:
        if topic == "text":
            if self.text.value != self.document.text:
                self.text.line_tooltips = {}  # their lines may be gone
                self.text.value = self.document.text
            self.form.props["epoch"] += not self._typing
            self._show_forms()
        elif topic == "problems":
            self._show_forms()
            lines = {
                _line_named_in(one.source, self.document.path.name): one for one in self.session.problems
            }
            lines = {n: one for n, one in lines.items() if 0 < n <= self.document.text.count("\n") + 1}
            self.text.decorations = [{"kind": "line", "line": n, "class": "wrong-line"} for n in lines]
            self.text.line_tooltips = {n: f"{one.cause} {one.remedy}" for n, one in lines.items()}

    def _show_forms(self) -> None:
        self.form.props["broken"] = self.document.data is None
        self._slots = {}
        if self.document.data is not None:
            forms = Forms(self.document.data, self.session.problems, self.view)
            self._slots, self.form.props["tree"] = forms.slots, forms.tree
        self.form.update()

    def go_to(self, place: str, source: str = "") -> None:
        if place:
            self.view.go_to(place)
            self._show_forms()
            self.form.run_method("reveal", place)
        if line := _line_named_in(source, self.document.path.name):
            self.text_pane.set_visibility(True)
            self.text.reveal_line(min(line, self.document.text.count("\n") + 1))

    def _written(self, event: events.ValueChangeEventArguments[str]) -> None:
        if event.value != self.document.text:
            self.session.edit(event.value, ("text", self.form.id, self.text.value.count("\n")))

    def _follow(self, place: str) -> None:
        """The text scrolls to what the form shows."""
        lines = key_lines(self.document.text) if self.document.data is not None else {}
        if line := line_of(place, lines):
            self.text.reveal_line(line)

    def _heard(self, event: events.GenericEventArguments) -> None:
        """The browser hides the verdict from an edit until it has this answer."""
        if event.args["do"] != "write":  # the text tells of its own changes
            self.act(event.args)
        self.form.props["heard"] = event.args["count"]

    def act(self, act: dict[str, Any]) -> None:
        view, place = self.view, act["place"]
        try:
            match act["do"]:
                case "part":
                    view.part = place
                    self._follow(place)
                case "row":
                    view.rows[place] = act["row"]
                    self._follow(f"{place}[{act['row'] + 1}]")
                case "more":
                    view.whole ^= {place}
                case _ if place not in self._slots:
                    notify("The case has changed meanwhile, so that was not entered.")
                case "type":
                    return self._type(place, act)
                case _:
                    self.session.edit(self._changed(self._slots[place], act))
                    self._follow(f"{place}[{view.rows[place] + 1}]" if place in view.rows else place)
        except CaseError as error:
            complain(error)
            self.form.props["epoch"] += 1
        self._show_forms()

    def _type(self, place: str, act: dict[str, Any]) -> None:
        slot, gesture = self._slots[place], (self.form.id, place, act["visit"])
        vector = self._slots.get(place.rpartition("[")[0]) if isinstance(slot.keys[-1], int) else None
        text = actions.type_in(self.document.before(gesture), slot, vector, act["text"], act["unit"])
        self.view.touched.add(place)
        self._typing = True
        try:
            self.session.edit(text, gesture)
        finally:
            self._typing = False
        if self._followed != gesture:
            self._followed = gesture
            self._follow(place)

    def _changed(self, slot: Slot, act: dict[str, Any]) -> str:
        """The text after an act of static/form.js. What no case below takes is "remove"."""
        text, place = self.document.text, act["place"]
        match act["do"]:
            case "add":
                self.view.rows[place] = len(slot.value) if isinstance(slot.value, list) else bool(slot.value)
                return actions.add_row(text, slot)
            case "drop_row":
                return actions.remove_row(text, slot, act["row"])
            case "move":
                if not (isinstance(slot.value, list) and 0 <= act["row"] + act["by"] < len(slot.value)):
                    return text
                self.view.rows[place] = act["row"] + act["by"]
                return swap(text, slot.keys, min(act["row"], act["row"] + act["by"]))
            case "paste":
                text, done = actions.paste(text, slot, act["text"], act["row"], act["column"])
                notify(done)
                return text
            case "tick":
                return actions.tick(text, slot, act["text"], act["on"])
            case "shape":
                shape = slot.shapes[act["shape"]]
                self.view.touched.add(place)
                if isinstance(shape.seed, dict):
                    self.view.whole.add(place)
                return put(text, slot.keys, shape.seed, shape.headed)
            case "file":
                return put(text, slot.keys, act["text"])
            case "key":
                return text if act["text"] in (slot.value or {}) else put(text, (*slot.keys, act["text"]), "")
            case "tidy":
                return reduce(lambda text, key: put(text, (*slot.keys, key), None), act["keys"], text)
            case "use":
                return put(text, slot.keys, {})
        return put(text, slot.keys, None)


def _line_named_in(source: str, name: str) -> int:
    found = re.search(rf"{re.escape(name)}, line (\d+)$", source)
    return int(found[1]) if found else 0

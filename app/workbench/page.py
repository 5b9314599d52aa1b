"""The page: a choice of cases at the start, and then the bar above the editor and the outcome."""

from collections.abc import Callable
from pathlib import Path

from nicegui import events, ui

from pipebed.catalogue import KINDS
from pipebed.record.errors import CaseError, place_of
from pipebed.workbench import folder
from pipebed.workbench.actions import Use, uses_of_files
from pipebed.workbench.document import Document
from pipebed.workbench.editor import Editor
from pipebed.workbench.forms import model_of
from pipebed.workbench.outcome import Outcome
from pipebed.workbench.session import Session, Topic
from pipebed.workbench.widgets import button, complain, dialog, notify

_STATIC = Path(__file__).with_name("static")
_CONE_TESTS = (".gef", ".ags")


class Page:
    def __init__(self, session: Session) -> None:
        self.session, self.client = session, ui.context.client
        self.editor: Editor | None = None
        self.outcome: Outcome | None = None
        ui.colors(primary="#1f4f7a", negative="#b8291f")
        ui.add_css(_STATIC / "page.css")
        ui.add_head_html(f"<script>{(_STATIC / 'files.js').read_text('utf-8')}</script>")
        ui.on("dropped", lambda event: self._attempt(lambda: self._dropped(event)))
        ui.on("refused", lambda event: ui.notify(event.args, color="negative", position="bottom-left"))
        ui.on("save", self.save)
        self.body = ui.element().classes("workbench")
        self._build()
        session.listeners.append(self.show)
        self.client.on_delete(lambda: session.listeners.remove(self.show))

    def show(self, topic: Topic) -> None:
        with self.client:
            if topic == "case":
                self._build()
            elif topic == "taken_in":
                notify("The file has changed on disk. Its changes have been taken in.")
            elif self.editor and self.outcome:
                self.editor.show(topic)
                self.outcome.show(topic)
                if topic in ("file", "problems"):
                    self._show_file()

    def _build(self) -> None:
        self.editor = self.outcome = None
        with self.body.clear():
            if not self.session.document:
                with ui.element().classes("start"):
                    ui.label("pipebed").classes("brand")
                    ui.label("Change an example into your own case. The verdict follows as you type.")
                    self._choices(lambda: None)
                return
            self._bar()
            with ui.element().classes("conflict") as self.conflict:
                ui.label(
                    "Another program has changed the same lines of the file as you have. Nothing is lost yet."
                )
                button("Save mine under another name", self.save_as)
                button("Take the file's version", lambda: self._attempt(self._take_theirs))
            with ui.element().classes("panes"):
                self.editor = Editor(self.session)
                self.outcome = Outcome(self.session, self.editor.go_to)
            self.editor.text_pane.bind_visibility(self.with_text, "value")
        self._show_file()

    def _bar(self) -> None:
        with ui.element("header").classes("top"):
            ui.label("pipebed").classes("brand")
            button("Open", self._open_another, "folder_open")
            button("Save", self.save, "save")
            button("Save as", self.save_as)
            self.undo = button("", lambda: self._step(Document.undo), "undo").props(
                "aria-label=Undo title=Undo"
            )
            self.redo = button("", lambda: self._step(Document.redo), "redo").props(
                "aria-label=Redo title=Redo"
            )
            button("Import", icon="upload_file").on("click", js_handler="() => pipebed.choose()").props(
                'title="A route, a survey or cone tests. Files can also be dropped on the page."'
            )
            self.name = ui.label().classes("name")
            self.saved = ui.label().classes("soft saved")
            self.with_text = ui.switch("Case text", value=True).props("dense")
            self.capacity = button("Capacity", self._capacity, "speed")
            button("Report", icon="description", main=True).props('href="report/results" target=_blank')

    def _capacity(self) -> None:
        assert self.outcome
        self.outcome.show_capacity()

    def _show_file(self) -> None:
        document = self.session.document
        assert document and self.outcome
        if self.name.text != document.path.name:
            self.name.text = document.path.name
            ui.page_title(f"{document.path.name} · pipebed")
        self.saved.text = (
            "Saved" if document.saved else "Not saved yet" if document.is_new else "Unsaved changes"
        )
        self.conflict.set_visibility(document.conflict)
        self.undo.enabled, self.redo.enabled = bool(document.past), bool(document.future)
        if document.data is not None:
            for control in (self.capacity, self.outcome.capacity_tab):
                control.set_visibility(model_of(document.data) is model_of({"kind": "beam"}))

    def _attempt(self, act: Callable[[], object]) -> bool:
        try:
            act()
        except CaseError as error:
            with self.client:
                complain(error)
            return False
        return True

    def _step(self, step: Callable[[Document], None]) -> None:
        assert self.session.document
        step(self.session.document)
        self.session.changed()

    def _take_theirs(self) -> None:
        assert self.session.document
        self.session.document.follow(overrule=True)
        notify("Undo brings your version back.")
        self.session.changed()

    def _choices(self, close: Callable[[], object]) -> None:
        def pick(make: Callable[[], Document]) -> None:
            close()
            self._leave(lambda: self.session.open(make()))

        session = self.session
        if names := folder.cases(session.folder):
            ui.label(f"Cases in {session.folder}").classes("heading")
            with ui.element().classes("cases"):
                for name in names:
                    button(
                        name, lambda name=name: pick(lambda: Document(session.folder / name)), "description"
                    )
        ui.label("Examples").classes("heading")
        examples = folder.examples()
        with ui.element().classes("examples"):
            for kind, about in KINDS.items():
                with ui.element().classes("kind"):
                    ui.label(about.title).classes("title")
                    for one in (one for one in examples if one.kind == kind):
                        button(one.title, lambda one=one: pick(lambda: self._example(one.name)))
        ui.label(f"Files are read and written in {session.folder} only.").classes("soft")

    def _example(self, name: str) -> Document:
        session = self.session
        free = folder.free_name(session.folder, session.wanted_name or name)
        return Document(session.folder / free, folder.example_text(session.folder, name))

    def _open_another(self) -> None:
        window, card = dialog("Open a case")
        with card.classes("wide"):
            self._choices(window.close)

    def _leave(self, go: Callable[[], None]) -> None:
        document = self.session.document
        if not (document and document.edited):
            self._attempt(go)
            return
        window, card = dialog(f"{document.path.name} has changes that are not saved")
        with card, ui.row():
            button("Keep editing", window.close, main=True)
            button("Discard them", lambda: (window.close(), self._attempt(go)))

    def save(self) -> None:
        if document := self.session.document:
            self.save_as() if document.is_new else self._save(None)

    def _save(self, name: str | None) -> bool:
        document = self.session.document
        assert document
        done = self._attempt(lambda: document.save(None if name is None else folder.case_name(name.strip())))
        self.session.changed()
        return done

    def save_as(self) -> None:
        def save() -> None:
            if self._save(name.value or ""):
                window.close()

        document = self.session.document
        assert document
        window, card = dialog(f"Save in {self.session.folder}")
        with card:
            free = folder.free_name(self.session.folder, document.path.name)
            name = (
                ui.input("File name", value=free).props("autofocus outlined dense").on("keydown.enter", save)
            )
            with ui.row():
                button("Save", save, main=True)
                button("Cancel", window.close)

    def _dropped(self, event: events.GenericEventArguments) -> None:
        """The files are in the folder by now."""
        document, session = self.session.document, self.session
        names = folder.kept_together(session.folder, dict(event.args["names"]))
        if cases := [name for name in names if name.lower().endswith(".toml")]:
            self._leave(lambda: session.open(Document(session.folder / folder.plain_name(cases[0]))))
        elif not (names and document and document.data is not None):
            notify(f"Copied into {session.folder}.")
        elif self.editor and event.args["place"] and len(names) == 1:
            self.editor.act({"do": "file", "place": event.args["place"], "text": names[0]})
        elif uses := uses_of_files(document.data):
            self._ask_use(names, uses)
        else:
            notify(f"Copied into {session.folder}, but this case has no list that a file could fill.")

    def _ask_use(self, names: list[str], uses: list[Use]) -> None:
        def use() -> None:
            document = self.session.document
            assert document and self.editor
            chosen, text = uses[choice.value], document.text
            for count, name in enumerate(names if chosen.entry else names[:1]):
                last = chosen.keys[-1]
                at = (*chosen.keys[:-1], last + count if isinstance(last, int) else last)
                text = chosen._replace(keys=at).taken(text, name)
            window.close()
            self.session.edit(text)
            self.editor.go_to(place_of(chosen.keys))
            if not chosen.entry and names[1:]:
                self._ask_use(names[1:], uses_of_files(document.data or {}))

        tests = [n for n, one in enumerate(uses) if one.entry and "file" in one.entry]
        first = tests[0] if tests and names[0].lower().endswith(_CONE_TESTS) else 0
        others = f", and {len(names) - 1} more," if names[1:] else ""
        window, card = dialog(f"What does {names[0]}{others} hold?")
        with card:
            choice = ui.radio({n: one.label for n, one in enumerate(uses)}, value=first).props("dense")
            with ui.row():
                button("Use it", lambda: self._attempt(use), main=True)
                button("Cancel", window.close)

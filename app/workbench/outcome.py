"""The right of the page: the verdict, and the report's own drawing, checks and plots."""

import asyncio
from collections.abc import Callable

from nicegui import background_tasks, ui

import pipebed
from pipebed.output import wording
from pipebed.output.comparison import compare
from pipebed.output.vocabulary import table_in_words
from pipebed.record.errors import CaseError, InputProblem
from pipebed.results import Results
from pipebed.workbench.session import Session, Topic
from pipebed.workbench.widgets import button

_CHECKS, _PLOTS, _CHANGES, _CAPACITY = "Checks", "Plots and 3-D", "Changes", "Capacity"
_MOST_PROBLEMS = 20
_BANNER_FIRST = 0.02  # seconds


def _markup(content: str = "") -> ui.html:
    """For the report's own output alone, which has escaped all that users wrote."""
    return ui.html(content, sanitize=False)


class Frame(ui.element, component="static/frame.js"):
    pass


class Outcome:
    def __init__(self, session: Session, go_to: Callable[[str, str], None]) -> None:
        self.session, self._go_to = session, go_to
        self._shown: dict[str, tuple[Results | None, Results | None]] = {}
        with ui.element().classes("outcome") as self.pane:
            self.banner = ui.element().classes("banner").props("role=status")
            self.bar = ui.linear_progress(0, show_value=False, size="3px").props("instant-feedback")
            self.problems = ui.element().classes("problems")
            with ui.tabs().props("dense no-caps align=left") as self.tabs:
                for name in (_CHECKS, _PLOTS, _CHANGES):
                    ui.tab(name)
                self.capacity_tab = ui.tab(_CAPACITY)
            self.panels = {
                name: ui.element().classes("panel") for name in (_CHECKS, _PLOTS, _CHANGES, _CAPACITY)
            }
        self.tabs.value = _CHECKS
        self.tabs.on_value_change(self._show_tab)
        with self.panels[_CHECKS]:
            # Greying is done to a holder, since any change to an element sends all of it again.
            with ui.element().classes("drawing") as self.drawing:
                self.svg = _markup()
            self.checks = ui.element().classes("result summary")
        with self.panels[_PLOTS], ui.element().classes("result plots") as self.plots:
            self.frame = Frame()
        with self.panels[_CHANGES]:
            ui.checkbox(
                "Keep this run to compare with",
                value=session.pinned,
                on_change=lambda e: session.pin(bool(e.value)),
            ).props("dense")
            self.changes = ui.element().classes("result changes")
        for topic in ("problems", "drawing", "verdict", "capacity"):
            self.show(topic)

    def show(self, topic: Topic) -> None:
        session = self.session
        if topic == "progress":
            self.bar.value = session.progress[1]
            if session.state == "solving" or session.searching:
                self.task.text = session.progress[0]
        elif topic == "problems":
            self._show_problems()
        elif topic == "capacity":
            self._show_capacity()
        elif topic == "verdict":
            self._show_banner()
            self._show_tab()
        if topic in ("drawing", "verdict"):
            self.svg.content = session.drawing or ""
            self.drawing.classes(replace="drawing" if session.drawn else "drawing stale")

    def _show_banner(self) -> None:
        session, results = self.session, self.session.results
        self.pane.props["data-state"] = results.status if results else session.state
        self.pane.update()
        self.bar.value = 0
        with self.banner.clear():
            waiting = "Solving…" if session.state == "solving" else "No verdict"
            ui.label(results.status.upper() if results else waiting).classes("status")
            with ui.element().classes("words"):
                if results:
                    self._verdict(results)
                elif session.state == "invalid":
                    count = len(session.problems)
                    ui.label(f"There {'is a problem' if count == 1 else f'are {count} problems'} to mend.")
                if not results and session.last:
                    ui.label("What is greyed below is out of date.").classes("soft")
                self.task = ui.label().classes("soft")

    def _verdict(self, results: Results) -> None:
        count = len(results.warnings)
        warnings = f" {count} warning{'s' * (count > 1)}." if count else ""
        ui.label(
            (
                f'Stage "{results.stop.stage}" did not finish: see Checks.'
                if results.stop
                else wording.verdict(results)
            )
            + warnings
        )
        if check := results.governing:
            ui.label(f"{check.title}: utilisation {wording.used(check)}").classes("governing")
        if (before := self.session.previous) and before is not results:
            used = f", {wording.used(before.governing)}" if before.governing else ""
            ui.label(
                f"{'Kept run' if self.session.pinned else 'Before'}: {before.status.upper()}{used}"
            ).classes("soft")

    def _show_problems(self) -> None:
        with self.problems.clear():
            for problem in self.session.problems[:_MOST_PROBLEMS]:
                with ui.element("button").on("click", lambda one=problem: self._go_to(one.place, one.source)):
                    ui.label(self._where(problem)).classes("where")
                    ui.label(f"{problem.cause} {problem.remedy}")
            if more := self.session.problems[_MOST_PROBLEMS:]:
                ui.label(f"And {len(more)} more.")

    def _where(self, problem: InputProblem) -> str:
        source = problem.source.removeprefix(str(self.session.folder)).lstrip("/\\")
        return " · ".join(filter(None, (problem.place and table_in_words(problem.place), source)))

    def _show_tab(self) -> None:
        """Only what is in sight is made."""
        tab, results, before = str(self.tabs.value), self.session.results, self.session.previous
        for name, panel in self.panels.items():
            panel.set_visibility(name == tab)
        if tab == _CAPACITY and results:
            self.session.find_capacity()
        shown = self._shown.get(tab, (None, None))
        if not results or (shown[0] is results and shown[1] is before):
            return
        self._shown[tab] = results, before
        if tab == _CHECKS:
            self._later(
                self.checks, results._repr_html_, lambda page: _summary(self.checks.clear(), results, page)
            )
        elif tab == _PLOTS:
            self._plot(self.plots, self.frame, results, None if before is results else before)
        elif tab == _CHANGES:
            with self.changes.clear():
                _changes(before, results)

    def _plot(self, holder: ui.element, frame: Frame, results: Results, before: Results | None) -> None:
        self._later(
            holder, lambda: pipebed.plots(results, before), lambda page: frame.props.update(page=page)
        )

    @staticmethod
    def _later(holder: ui.element, make: Callable[[], str], show: Callable[[str], None]) -> None:
        """The verdict does not wait for this. Until it is made, what it replaces stays grey."""

        async def fill() -> None:
            await asyncio.sleep(_BANNER_FIRST)
            page = await asyncio.to_thread(make)
            if not holder.is_deleted and holder.props["data-run"] == run:
                show(page)
                holder.classes(remove="stale")

        run = holder.props["data-run"] = holder.props.get("data-run", 0) + 1
        holder.classes("stale")
        background_tasks.create(fill())

    def _show_capacity(self) -> None:
        found = self.session.capacity
        self.bar.value, self.task.text = 0, ""
        with self.panels[_CAPACITY].clear():
            if isinstance(found, Results):
                with ui.element().classes("summary") as holder:
                    button("Report of the capacity", icon="description").props(
                        'href="report/capacity" target=_blank'
                    )
                _summary(holder, found, found._repr_html_())
                with ui.element().classes("plots") as plots:
                    self._plot(plots, Frame(), found, None)
            elif isinstance(found, CaseError):
                for problem in found.problems:
                    ui.label(f"{problem.cause} {problem.remedy}").classes("hint")
            else:
                ui.label(
                    "Finding how much of the ground movement the pipe can take…"
                    if self.session.searching
                    else "The capacity is found once the case has a verdict."
                ).classes("hint")

    def show_capacity(self) -> None:
        self.tabs.value = _CAPACITY


def _summary(holder: ui.element, results: Results, page: str) -> None:
    with holder:
        _markup(page)
    for title, texts in (("Assumptions", results.assumptions), ("Not assessed", results.not_assessed)):
        if texts:
            with holder, ui.element("details"):
                with ui.element("summary"):
                    ui.label(title).classes("inline")
                for text in texts:
                    ui.label(text).classes("item")


def _changes(before: Results | None, results: Results) -> None:
    if before is None or before is results:
        ui.label("Change the case, and this compares the new run with the one before.").classes("hint")
        return
    for label, text in compare(before, results).lines():
        ui.label(label).classes("label")
        ui.label(text)

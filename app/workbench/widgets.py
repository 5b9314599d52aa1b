"""The few controls that the parts of the page share. They show text as text."""

from collections.abc import Callable
from typing import Any

from nicegui import ui

from pipebed.record.errors import CaseError


def button(
    text: str, act: Callable[..., Any] | None = None, icon: str | None = None, main: bool = False
) -> ui.button:
    looks = "unelevated" if main else "flat"
    return ui.button(text, on_click=act, icon=icon).props(f"{looks} no-caps no-wrap dense").classes("button")


def notify(text: str) -> None:
    ui.notify(text, position="bottom-left", timeout=4000)


def complain(error: CaseError) -> None:
    ui.notify(
        str(error),
        position="bottom-left",
        color="negative",
        multi_line=True,
        timeout=12000,
        close_button="Close",
    )


def dialog(title: str) -> tuple[ui.dialog, ui.card]:
    """It is there only while it is open."""
    with ui.context.client.content, ui.dialog(value=True) as window, ui.card().classes("dialog") as card:
        ui.label(title).classes("heading")
    window.on("hide", window.delete)
    return window, card

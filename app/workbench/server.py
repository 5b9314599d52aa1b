"""Serves the workbench on the loopback address until it is interrupted."""

import asyncio
import html
import os
import socket
import sys
import threading
import webbrowser
from collections.abc import AsyncIterator
from contextlib import suppress
from pathlib import Path
from typing import Any, Literal

from pipebed.limits import MAX_FILE_BYTES
from pipebed.record.errors import CaseError, InputProblem
from pipebed.workbench import folder
from pipebed.workbench.document import Document
from pipebed.workbench.guard import LOOPBACK, Guard
from pipebed.workbench.session import Session, problems_of
from pipebed.workbench.solver import Solver

_WATCH_EVERY = 0.5  # seconds
# A report may run its own scripts and be printed, but is a stranger to the workbench.
_APART = {"Content-Security-Policy": "sandbox allow-scripts allow-modals", "Cache-Control": "no-store"}
_NOTE = '<!DOCTYPE html><meta charset="utf-8"><title>pipebed</title><body style="font:16px sans-serif">'


def serve(case: Path, port: int, browser: bool) -> None:
    home = (case if case.is_dir() else case.parent).resolve()
    if not home.is_dir():
        raise CaseError(InputProblem(str(case.parent), "There is no such folder.", "Make it first."))
    document = Document(home / case.name) if os.path.lexists(case) and not case.is_dir() else None
    wanted = None if document or case.is_dir() else folder.case_name(case.name)
    with _listening(port) as listener:
        session = Session(home, Solver())
        session.document, session.wanted_name = document, wanted
        try:
            _run(session, listener, browser)
        except KeyboardInterrupt:
            pass
        finally:
            session.solver.close()
            _rescue(session)


def _listening(port: int) -> socket.socket:
    try:
        return socket.create_server((LOOPBACK, port))
    except (OSError, OverflowError) as error:
        why = os.strerror(error.errno or 0) if isinstance(error, OSError) else "the greatest is 65535"
        cause = f"Port {port} cannot be used: {why}."
        raise CaseError(InputProblem("--port", cause, "Give another, or leave it out.")) from None


def _rescue(session: Session) -> None:
    if (document := session.document) and document.edited:
        with suppress(CaseError):
            name = folder.store(
                session.folder, f"{document.path.stem}_unsaved.toml", document.text.encode(errors="replace")
            )
            print(f"The changes that were not saved are in {session.folder / name}.", file=sys.stderr)


def _run(session: Session, listener: socket.socket, browser: bool) -> None:
    import uvicorn
    from fastapi import FastAPI
    from nicegui import app, background_tasks, ui

    from pipebed.workbench.page import Page

    class Server(uvicorn.Server):
        def handle_exit(self, sig: int, frame: Any) -> None:
            super().handle_exit(sig, frame)
            self.force_exit = False  # a second Ctrl+C would gain a second at most, and end in a traceback

    async def watch() -> None:
        while True:
            await asyncio.sleep(_WATCH_EVERY)
            session.watch()

    def started() -> None:
        session.start()
        background_tasks.create(watch())
        print(guard.address, flush=True)
        print("The workbench runs at that address until you press Ctrl+C.", file=sys.stderr)
        if browser:
            threading.Thread(target=webbrowser.open, args=(guard.address,), daemon=True).start()

    @ui.page("/", response_timeout=60)
    def page() -> None:
        Page(session)

    site = FastAPI(openapi_url=None)
    _add_routes(site, session)
    app.on_startup(started)
    ui.run_with(
        site,
        title="pipebed",
        tailwind=False,
        reconnect_timeout=30,
        gzip_middleware_factory=None,
        show_welcome_message=False,
    )
    guard = Guard(site, listener.getsockname()[1])
    config = uvicorn.Config(guard, log_level="warning", proxy_headers=False, timeout_graceful_shutdown=1)
    Server(config).run([listener])


def _add_routes(site: Any, session: Session) -> None:
    from fastapi import Request
    from fastapi.responses import HTMLResponse, PlainTextResponse, Response, StreamingResponse

    written: dict[str, str] = {}

    @site.put("/file")
    async def receive(name: str, request: Request) -> Response:
        content = bytearray()
        async for chunk in request.stream():
            content += chunk if len(content) <= MAX_FILE_BYTES else b""
        try:
            return PlainTextResponse(folder.store(session.folder, name, bytes(content)))
        except CaseError as error:
            return PlainTextResponse(str(error), 400)

    @site.get("/report/{of}")
    async def report(of: Literal["results", "capacity"]) -> Response:
        """The link opens a tab at once, which no browser blocks, and the tab then waits for the report."""

        async def parts() -> AsyncIterator[str]:
            yield f"{_NOTE}<p>Writing the report and its files…</p>"
            try:
                written[of] = await session.report(of)
                yield f'<script>location.replace("/written/{of}")</script>'
            except Exception as error:
                yield "".join(f"<p>{html.escape(str(one))}</p>" for one in problems_of(error))

        return StreamingResponse(parts(), media_type="text/html", headers={"Cache-Control": "no-store"})

    @site.get("/written/{of}")
    def shown(of: str) -> Response:
        return HTMLResponse(written.get(of, f"{_NOTE}There is no report yet."), headers=_APART)

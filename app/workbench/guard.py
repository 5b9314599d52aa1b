"""Who may reach the workbench: this machine's own browser, with the token."""

import secrets

from starlette.datastructures import MutableHeaders
from starlette.requests import HTTPConnection
from starlette.responses import PlainTextResponse
from starlette.types import ASGIApp, Message, Receive, Scope, Send

LOOPBACK = "127.0.0.1"
_HEADERS = {
    # Vue compiles its templates in the page, which takes eval.
    "Content-Security-Policy": "default-src 'self' 'unsafe-inline' 'unsafe-eval' data: blob:; "
    "frame-ancestors 'none'; form-action 'none'; base-uri 'none'",
    "Referrer-Policy": "same-origin",
    "X-Content-Type-Options": "nosniff",
}


class Guard:
    """Stands before every page, file and socket. The token comes in the address once, then in a cookie."""

    def __init__(self, app: ASGIApp, port: int) -> None:
        self.app = app
        self._token = secrets.token_urlsafe(24)
        self._cookie = f"pipebed-{port}"  # cookies know no ports, and two workbenches may run
        names = (LOOPBACK, "localhost")
        self._hosts = {f"{name}:{port}" for name in names} | set(names if port == 80 else ())
        self.address = f"http://{LOOPBACK}:{port}/?token={self._token}"

    def _is_token(self, given: str | None) -> bool:
        return secrets.compare_digest((given or "").encode(errors="replace"), self._token.encode())

    def _refusal(self, request: HTTPConnection) -> tuple[int, str] | None:
        host = request.headers.get("host", "").lower()
        if host not in self._hosts:
            return 400, "The workbench answers only to its own address."
        if request.headers.get("origin", f"http://{host}") != f"http://{host}":
            return 403, "The workbench answers no other site."
        if self._is_token(request.query_params.get("token")):
            return None
        # To a cookie, a page on another port of this machine is the same site.
        own = request.headers.get("sec-fetch-site", "none") in ("none", "same-origin")
        if own and self._is_token(request.cookies.get(self._cookie)):
            return None
        return 403, "Open the whole address that `pipebed edit` printed, with its token."

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        if scope["type"] == "lifespan":
            return await self.app(scope, receive, send)
        request = HTTPConnection(scope)
        if refusal := self._refusal(request):
            if scope["type"] == "websocket":
                return await send({"type": "websocket.close", "code": 1008})
            return await PlainTextResponse(refusal[1], refusal[0], _HEADERS)(scope, receive, send)

        async def with_headers(message: Message) -> None:
            if message["type"] == "http.response.start":
                headers = MutableHeaders(scope=message)
                for name, value in _HEADERS.items():
                    headers.setdefault(name, value)
                if "token" in request.query_params:
                    headers.append(
                        "Set-Cookie", f"{self._cookie}={self._token}; Path=/; HttpOnly; SameSite=Strict"
                    )
            await send(message)

        await self.app(scope, receive, with_headers)

"""Lets in only the browser that was given the start-up token, and only from the studio's own pages."""

from __future__ import annotations

import secrets

from starlette.datastructures import MutableHeaders
from starlette.requests import Request
from starlette.responses import PlainTextResponse, RedirectResponse, Response
from starlette.types import ASGIApp, Message, Receive, Scope, Send

from kijun.members.limits import MB
from kijun.text import Text

MOST_BYTES = 20 * MB
_HEADERS = {
    # Drawings and ratio bars have style attributes. No script is inline.
    "content-security-policy": "default-src 'none'; script-src 'self'; style-src 'self'; style-src-attr 'unsafe-inline'; "
    "img-src 'self'; font-src 'self'; connect-src 'self'; base-uri 'none'; form-action 'none'; frame-ancestors 'none'",
    "x-content-type-options": "nosniff",
    "referrer-policy": "same-origin",
    "cross-origin-resource-policy": "same-origin",
}
_ELSEWHERE = Text("ほかのサイトからは使えません。", "The studio cannot be used from another site.")
_NO_TOKEN = Text(
    "kijun studio が起動時に表示したアドレスを開いてください。",
    "Open the address that 'kijun studio' printed when it started.",
)
_TOO_LARGE = Text(f"{MOST_BYTES // MB} MB を超えています。", f"This is over {MOST_BYTES // MB} MB.")
_NO_LENGTH = Text("長さの指定がありません。", "The request does not state its length.")


class Guard:
    def __init__(self, app: ASGIApp, port: int, token: str) -> None:
        self._app, self._token = app, token
        self._hosts = {f"{name}:{port}".removesuffix(":80") for name in ("127.0.0.1", "localhost")}
        self._cookie = f"kijun-{port}"  # cookies are shared by every port of a host

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        async def with_headers(message: Message) -> None:
            if message["type"] == "http.response.start":
                headers = MutableHeaders(scope=message)
                headers.update(_HEADERS)
                headers.setdefault("cache-control", "no-store")
            await send(message)

        if scope["type"] == "http":
            await (self._instead(Request(scope)) or self._app)(scope, receive, with_headers)

    def _instead(self, request: Request) -> Response | None:
        headers = request.headers
        host = headers.get("host", "")
        # Another port of this machine is the same site to a browser, so SameSite cookies are not enough.
        if host not in self._hosts or headers.get("origin", f"http://{host}") != f"http://{host}":
            return _refused(403, _ELSEWHERE)
        if (
            request.method == "GET"
            and request.scope["path"] == "/"
            and self._is_token(request.query_params.get("token"))
        ):
            welcome = RedirectResponse("/", 303)
            welcome.set_cookie(self._cookie, self._token, httponly=True, samesite="lax")
            return welcome
        is_opening = request.scope["path"] == "/" and headers.get("sec-fetch-dest") == "document"
        if headers.get("sec-fetch-site", "none") not in ("none", "same-origin") and not is_opening:
            return _refused(403, _ELSEWHERE)
        if not self._is_token(request.cookies.get(self._cookie)):
            return _refused(403, _NO_TOKEN)
        if "transfer-encoding" in headers:
            return _refused(411, _NO_LENGTH)
        return _refused(413, _TOO_LARGE) if int(headers.get("content-length", 0)) > MOST_BYTES else None

    def _is_token(self, offered: str | None) -> bool:
        return secrets.compare_digest((offered or "").encode(errors="replace"), self._token.encode())


def _refused(status: int, why: Text) -> Response:
    return PlainTextResponse(f"{why.ja}\n{why.en}\n", status)

"""Puts the routes together, and turns errors into messages."""

from __future__ import annotations

import hashlib
from functools import cache

import noto_cjk_sans_jp_bold
import noto_cjk_sans_jp_regular
from fastapi import FastAPI, HTTPException, Request
from fastapi.exceptions import RequestValidationError
from fastapi.responses import FileResponse, HTMLResponse, JSONResponse, Response

from kijun.files import bundled
from kijun.lookup.pages import pages_css
from kijun.members.read import SUFFIXES
from kijun.problems import KijunError, refusal
from kijun.report.fragment import fragment_css
from kijun.studio.folder_state import Desk
from kijun.studio.guard import MOST_BYTES
from kijun.studio.project import MOST_ROWS
from kijun.studio.request_context import Answer, Visiting, visit_of
from kijun.studio.routes import additions, checking, clauses, drafts, projects, reports, rules, unsaved
from kijun.text import Text

_FONTS = {"400": noto_cjk_sans_jp_regular.FONT_PATH, "700": noto_cjk_sans_jp_bold.FONT_PATH}
_UNREADABLE = refusal(
    "",
    Text("画面から届いた内容を読めません。", "What the page sent cannot be read."),
    Text("最後の入力を消すか、ページを読み込み直してください。", "Remove what you typed last, or reload the page."),
)
_BROKEN = refusal(
    "",
    Text("kijun の内部でエラーが起きました。", "Something went wrong inside kijun."),
    Text("詳細は kijun studio を起動した画面にあります。", "The window that runs 'kijun studio' has the details."),
)


def make_app(desk: Desk) -> FastAPI:
    app = FastAPI(openapi_url=None)
    app.state.desk = desk
    app.get("/", response_class=HTMLResponse)(_page)
    app.get("/assets/{name}")(_asset)
    app.get("/fonts/{weight}")(_font)
    app.post("/api/pulse")(_pulse)
    for module in (checking, projects, unsaved, reports, rules, drafts, additions, clauses):
        app.include_router(module.router, prefix="/api")
    for kind in (KijunError, RequestValidationError, Exception):
        app.add_exception_handler(kind, _refuse)
    return app


def _page(visit: Visiting) -> str:
    opens, visit.desk.opens = visit.desk.opens, ""
    limits = {"most_bytes": MOST_BYTES, "most_rows": MOST_ROWS, "suffixes": SUFFIXES}
    return visit.html("page.html", folder=visit.desk.workspace.folder.root, opens=opens, **limits)


def _asset(name: str) -> Response:
    if name not in _assets():
        raise HTTPException(404)
    return Response(_assets()[name], media_type=_assets_type(name))


def _font(weight: str) -> Response:
    if weight not in _FONTS:
        raise HTTPException(404)
    return FileResponse(_FONTS[weight], media_type="font/otf", headers={"cache-control": "private, max-age=86400"})


def _assets_type(name: str) -> str:
    # Not from `mimetypes`: the registry of some Windows machines calls a script plain text.
    return {"css": "text/css", "js": "text/javascript", "svg": "image/svg+xml"}[name.rpartition(".")[2]]


@cache
def _assets() -> dict[str, str]:
    home = bundled("templates") / "studio"
    styles = "".join(path.read_text(encoding="utf-8") for path in sorted(home.glob("css/*.css")))
    files = {path.name: path.read_text(encoding="utf-8") for path in (*home.glob("js/*.js"), home / "icon.svg")}
    return files | {"studio.css": fragment_css() + pages_css() + styles}


def _pulse(visit: Visiting) -> Answer:
    """Tells a page that the server is there, whether the rules have changed under it, and whose work is kept."""
    try:
        digests = [name + pack.digest for name, pack in visit.desk.workspace.unchecked_book().packs.items()]
    except KijunError:
        digests = []
    return {"rules": hashlib.sha256("".join(digests).encode()).hexdigest(), "unsaved": visit.desk.unsaved.tabs()}


async def _refuse(request: Request, error: Exception) -> Response:
    known = error if isinstance(error, KijunError) else None
    shown = known or (_UNREADABLE if isinstance(error, RequestValidationError) else _BROKEN)
    html = (await visit_of(request)).html("problems.html", problems=shown.problems)
    return JSONResponse({"html": html.encode(errors="replace").decode()}, 500 if shown is _BROKEN else 422)

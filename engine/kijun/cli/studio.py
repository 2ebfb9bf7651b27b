"""`kijun studio`."""

from __future__ import annotations

from contextlib import suppress
from pathlib import Path
from typing import Annotated

import typer

from kijun.cli import terminal
from kijun.cli.options import Lang
from kijun.problems import refusal
from kijun.text import Text

Place = Annotated[
    Path,
    typer.Argument(
        metavar="[DIR | FILE]",
        help="作業フォルダか、開くファイル / The working folder, made if it is not there; or a file to open, in its folder.",
    ),
]
Sources = Annotated[
    Path | None,
    typer.Option("--sources", metavar="DIR", help="手元の転記から原文を示す / Quote your own transcriptions."),
]
Port = Annotated[int, typer.Option("--port", min=0, max=65535, help="ポート番号 / The port; 0 is any free one.")]
NoBrowser = Annotated[bool, typer.Option("--no-browser", help="ブラウザを開かない / Only print the address.")]


def register(app: typer.Typer) -> None:
    app.command("studio")(studio_command)


def studio_command(
    place: Place = Path(), port: Port = 0, no_browser: NoBrowser = False, sources: Sources = None, lang: Lang = None
) -> None:
    """ブラウザで照査し、規則を直す / Check members and edit rules in the browser."""
    import webbrowser
    from threading import Thread

    from kijun.members.read import SUFFIXES
    from kijun.studio.server import Studio

    is_file = place.suffix.lower() in SUFFIXES and not place.is_dir()
    for path, is_there in ((place, place.is_file() or not is_file), (sources, sources is None or sources.is_dir())):
        if not is_there:
            mend = Text("名前と場所を確かめてください。", "Check its name and folder.")
            raise refusal(path, Text("見つかりません。", "This was not found."), mend)
    folder = place.resolve().parent if is_file else place
    _make(folder)
    studio = Studio(folder, terminal.language(), port, opens=place.resolve().name if is_file else "", sources=sources)
    root = studio.desk.workspace.folder.root
    terminal.tell(Text(f"作業フォルダ: {root}", f"Working folder: {root}"))
    terminal.tell(Text("次のアドレスを開いてください。終了は Ctrl+C です。", "Open this address. Ctrl+C stops it."))
    print(studio.address, flush=True)
    if not no_browser:
        Thread(target=webbrowser.open, args=[studio.address], daemon=True).start()  # some browsers do not return
    with suppress(KeyboardInterrupt):
        studio.run()


def _make(folder: Path) -> None:
    try:
        folder.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        cause = Text(
            f"作業フォルダにできません（{error.strerror}）。", f"Cannot be a working folder ({error.strerror})."
        )
        raise refusal(
            folder, cause, Text("書き込めるフォルダを指定してください。", "Name a folder that you can write to.")
        ) from None

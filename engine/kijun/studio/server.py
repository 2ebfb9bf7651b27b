"""Serves the studio on loopback."""

from __future__ import annotations

import secrets
import socket
from pathlib import Path
from threading import Thread

import uvicorn

from kijun.problems import refusal
from kijun.studio.app import make_app
from kijun.studio.folder_state import Desk
from kijun.studio.guard import Guard
from kijun.text import Text

_LOOPBACK = "127.0.0.1"


class Studio:
    def __init__(self, folder: Path, lang: str, port: int = 0, *, opens: str = "", sources: Path | None = None) -> None:
        """Takes the port at once, so that a browser may be sent to `address` before `run`. Port 0 is any free one."""
        self.desk = Desk(folder, lang, opens, sources)
        self.app = make_app(self.desk)
        self._socket = _listening(port)
        port, token = self._socket.getsockname()[1], secrets.token_urlsafe(32)
        self.origin = f"http://{_LOOPBACK}:{port}"
        self.address = f"{self.origin}/?token={token}"
        self.guard = Guard(self.app, port, token)
        config = uvicorn.Config(
            self.guard,
            log_level="error",
            access_log=False,
            lifespan="off",
            ws="none",
            proxy_headers=False,
            server_header=False,
            timeout_graceful_shutdown=3,
        )
        self._server = uvicorn.Server(config)

    def run(self) -> None:
        """Until Ctrl+C or `stop`."""
        Thread(target=self.desk.warm, daemon=True).start()
        with self._socket:
            self._server.run([self._socket])

    def stop(self) -> None:
        self._server.should_exit = True


def _listening(port: int) -> socket.socket:
    try:
        listener = socket.create_server((_LOOPBACK, port))
    except OSError as error:
        raise refusal(
            "--port",
            Text(
                f"ポート {port} を使えません（{error.strerror}）。", f"Port {port} cannot be used ({error.strerror})."
            ),
            Text("別の番号にするか、--port を外してください。", "Choose another, or leave out --port."),
        ) from None
    # Connections inherit this. Without it a reply's body waits some 40 ms behind its header.
    listener.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
    return listener

"""An office's own logo, cover and styles, from the folder that `--templates` names."""

from __future__ import annotations

import base64
import hashlib
import io
import traceback
from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path
from xml.etree import ElementTree

from jinja2 import StrictUndefined, TemplateSyntaxError
from jinja2.sandbox import ImmutableSandboxedEnvironment
from markupsafe import Markup

from kijun.files import unreadable
from kijun.problems import refusal
from kijun.text import Text

_LOGOS = {"logo.svg": "image/svg+xml", "logo.png": "image/png", "logo.jpg": "image/jpeg", "logo.jpeg": "image/jpeg"}
_COVER, _STYLE = "cover.html", "style.css"
_LARGEST = 5_000_000


@dataclass(frozen=True)
class Office:
    folder: Path = Path()
    files: Mapping[str, bytes] = field(default_factory=dict)

    @classmethod
    def read(cls, folder: Path | None) -> Office:
        if folder is None:
            return cls()
        names = (*_LOGOS, _COVER, _STYLE)
        mend = Text(
            "logo.png（または .svg、.jpg）、cover.html、style.css のどれかを入れたフォルダを指定してください。",
            "Name a folder that holds any of logo.png (or .svg, .jpg), cover.html and style.css.",
        )
        try:
            paths = {path.name.lower(): path for path in sorted(folder.iterdir()) if path.name.lower() in names}
            for path in (path for path in paths.values() if path.stat().st_size > _LARGEST):
                cause = Text("ファイルが 5 MB を超えています。", "The file is larger than 5 MB.")
                raise refusal(path, cause, Text("小さくしてください。", "Make it smaller."))
            files = {name: path.read_bytes() for name, path in paths.items()}
        except OSError as error:
            raise unreadable(error.filename or folder, error) from None
        if not files:
            raise refusal(folder, Text("使えるファイルがありません。", "It holds no template."), mend)
        return cls(folder, files)

    @property
    def digest(self) -> str | None:
        parts = (name.encode() + hashlib.sha256(self.files[name]).digest() for name in sorted(self.files))
        return hashlib.sha256(b"".join(parts)).hexdigest() if self.files else None

    @property
    def logo(self) -> str:
        """As a `data:` URL; empty if there is none."""
        for name in (name for name in _LOGOS if name in self.files):
            content = self.files[name]
            if not _is_picture(name, content):
                cause = Text("画像として読めません。", "This is not an image.")
                raise refusal(self.folder / name, cause, Text("PNG で保存し直してください。", "Save it again as PNG."))
            return f"data:{_LOGOS[name]};base64,{base64.b64encode(content).decode()}"
        return ""

    @property
    def bitmap_logo(self) -> bytes:
        """Empty if there is none, or only one in SVG."""
        bitmaps = (
            self.files[name]
            for name in _LOGOS
            if name in self.files and name != "logo.svg" and _is_picture(name, self.files[name])
        )
        return next(bitmaps, b"") if self.logo else b""

    @property
    def unfit_for_word(self) -> list[str]:
        return [name for name in (_COVER, _STYLE, *["logo.svg"] * (not self.bitmap_logo)) if name in self.files]

    @property
    def logo_words(self) -> str:
        """The fonts must have their characters too."""
        is_drawn = self.logo.startswith("data:image/svg")
        return "".join(ElementTree.fromstring(self.files["logo.svg"]).itertext()) if is_drawn else ""

    @property
    def style(self) -> str:
        return self._text(_STYLE).replace("</", "<\\/")

    def cover(self, fields: Mapping[str, object]) -> Markup | None:
        """`fields` holds only words, so that a template can reach nothing else."""
        if _COVER not in self.files:
            return None
        source = self._text(_COVER)
        try:
            sandbox = ImmutableSandboxedEnvironment(autoescape=True, undefined=StrictUndefined)
            return Markup(sandbox.from_string(source).render(fields))
        except Exception as error:  # a template can raise anything
            frames = [
                frame.lineno for frame in traceback.extract_tb(error.__traceback__) if frame.filename == "<template>"
            ]
            line = error.lineno if isinstance(error, TemplateSyntaxError) else frames[-1] if frames else 1
            known = ", ".join(fields)
            raise refusal(
                f"{self.folder / _COVER}:{line}",
                Text(f"表紙を作れません（{error}）。", f"The cover cannot be made ({error})."),
                Text(f"{{{{ }}}} の中で使える名前: {known}", f"The names that {{{{ }}}} can hold: {known}"),
            ) from None

    def _text(self, name: str) -> str:
        content = self.files.get(name, b"")
        for encoding in ("utf-16",) if content[:2] in (b"\xff\xfe", b"\xfe\xff") else ("utf-8-sig", "cp932"):
            try:
                return content.decode(encoding)
            except UnicodeDecodeError:
                continue
        cause = Text("文字コードがわかりません。", "Its encoding is unknown.")
        raise refusal(self.folder / name, cause, Text("UTF-8 で保存してください。", "Save it as UTF-8."))


def _is_picture(name: str, content: bytes) -> bool:
    """A PDF would leave a damaged one out without a word."""
    from PIL import Image

    try:
        if name.endswith("svg"):
            return ElementTree.fromstring(content).tag.endswith("svg")
        Image.open(io.BytesIO(content), formats=("PNG", "JPEG")).load()
    except (OSError, ValueError, SyntaxError, LookupError, Image.DecompressionBombError):
        return False
    return True

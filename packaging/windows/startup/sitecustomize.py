"""Run by the bundled Python as it starts, in the workers that lay out a PDF too: shows WeasyPrint where Pango is."""

import os
import sys
from pathlib import Path

_pango = Path(sys.prefix, "pango")
if sys.platform == "win32" and _pango.is_dir():
    import ctypes

    os.environ["WEASYPRINT_DLL_DIRECTORIES"] = str(_pango)
    # A name without "lib", as gobject-2.0-0.dll, is found only through PATH.
    os.environ["PATH"] = f"{_pango};{os.environ.get('PATH', '')}"
    # Fontconfig takes paths in the code page, which lacks some kanji of names. A short (8.3) path has none of those.
    _short = ctypes.create_unicode_buffer(32768)
    ctypes.windll.kernel32.GetShortPathNameW(str(_pango), _short, len(_short))
    os.environ["FONTCONFIG_FILE"] = str(Path(_short.value or _pango, "fonts.conf"))
    os.environ["XDG_CACHE_HOME"] = _short.value or str(_pango)

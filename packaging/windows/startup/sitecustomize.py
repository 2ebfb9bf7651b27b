"""Run by the bundled Python as it starts, in the workers that lay out a PDF too: shows WeasyPrint where Pango is."""

import os
import sys

_pango = os.path.join(sys.prefix, "pango")  # noqa: PTH118
if os.path.isdir(_pango):  # noqa: PTH112
    os.environ["WEASYPRINT_DLL_DIRECTORIES"] = _pango

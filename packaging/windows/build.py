"""Builds the zip for Windows, on Linux. docs/windows.md says what is in it."""

from __future__ import annotations

import argparse
import codecs
import hashlib
import shutil
import tempfile
from collections.abc import Mapping
from pathlib import Path
from zipfile import ZIP_DEFLATED, ZipFile, ZipInfo

from gathering import SITE, files_in, gather
from hatchling.builders.wheel import WheelBuilder
from manual import manual
from pins import CONDA, HERE, PYTHON, ROOT, WHEELS

from kijun.files import replacing

LARGEST = 150_000_000
_NO_PDF = (
    "この zip には Pango というライブラリが入っていないため、PDF の計算書は作れません。Word、Excel、HTML は作れます。\n"
    "This zip makes no PDF, as it lacks the Pango library. It writes Word, Excel and HTML reports.\n"
)


def build(output: Path, pango: Path | None) -> None:
    with replacing(output) as scratch:
        shutil.copyfile(_runtime_zip(pango), scratch)
        with ZipFile(scratch, "a") as archive:
            has_pango = any("/runtime/pango/" in name for name in archive.namelist())
            _add(archive, _own_files(has_pango))
        if (size := scratch.stat().st_size) >= LARGEST:
            raise SystemExit(f"The zip would be {size / 1e6:.1f} MB, and must be under {LARGEST / 1e6:.0f} MB.")
    print(f"{output}: {size / 1e6:.1f} MB")
    if not has_pango:
        print(f"WARNING: conda-forge, as reached from here, has no Pango for Windows.\n{_NO_PDF}", end="")
        print("To supply it: make windows PANGO=DIR")


def _runtime_zip(pango: Path | None) -> Path:
    """All that is not kijun's own. It takes most of the time, so it is kept while what decides it stays the same."""
    deciding = [CONDA, WHEELS, ROOT / "pyproject.toml", HERE / "gathering.py", HERE / "build.py"]
    digest = hashlib.sha256()
    for path in (*deciding, *(files_in(pango).values() if pango else ())):
        digest.update(path.read_bytes())
    kept = ROOT / "build/windows" / f"runtime-{digest.hexdigest()[:12]}.zip"
    if not kept.exists():
        with tempfile.TemporaryDirectory() as work, replacing(kept) as scratch, ZipFile(scratch, "w") as archive:
            runtime = gather(Path(work), pango)
            listed = "".join(f"{name} {terms}\n" for name, terms in sorted(runtime.credits.items()))
            _add(archive, {**runtime.files, "licenses/INDEX.txt": _for_notepad(listed)})
    return kept


def _own_files(has_pango: bool) -> dict[str, bytes | Path]:
    files: dict[str, bytes | Path] = {}
    with tempfile.TemporaryDirectory() as work:
        (built,) = WheelBuilder(str(ROOT)).build(directory=work, versions=["standard"])
        with ZipFile(built) as wheel:
            files |= {f"{SITE}/{name}": wheel.read(name) for name in wheel.namelist()}
    files |= {f"{SITE}/{path.name}": path for path in (HERE / "startup").glob("*.py")}
    if has_pango:
        files["runtime/pango/fonts.conf"] = HERE / "startup/fonts.conf"
    # With this file, Python heeds neither the registry nor the variables of another Python on the machine.
    files[f"runtime/python{''.join(PYTHON.split('.')[:2])}._pth"] = b".\r\nLib\r\nDLLs\r\nimport site\r\n"
    for launcher in (HERE / "launchers").glob("*.cmd"):
        # cmd reads a script in the console's code page.
        files[launcher.name] = launcher.read_text(encoding="utf-8").replace("\n", "\r\n").encode("cp932")
    readme = (HERE / "launchers/README.txt").read_text(encoding="utf-8")
    files["README.txt"] = _for_notepad(readme if has_pango else f"{readme}\n{_NO_PDF}")
    files |= {f"examples/{name}": path for name, path in files_in(ROOT / "docs/examples").items()}
    files["examples/beams.csv"] = ROOT / "tests/answers/inputs/beams.csv"
    return files | {f"manual/{name}": content for name, content in manual(ROOT).items()}


def _for_notepad(text: str) -> bytes:
    return codecs.BOM_UTF8 + text.replace("\n", "\r\n").encode()


def _add(archive: ZipFile, files: Mapping[str, bytes | Path]) -> None:
    for name, content in sorted(files.items()):
        entry = ZipInfo(f"kijun/{name}", (2020, 1, 1, 0, 0, 0))  # the same files give the same zip
        entry.external_attr = 0o644 << 16
        archive.writestr(entry, content.read_bytes() if isinstance(content, Path) else content, ZIP_DEFLATED)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("output", type=Path)
    parser.add_argument("--pango", type=Path, help="a folder with the DLLs of Pango, in place of conda-forge's")
    build(**vars(parser.parse_args()))

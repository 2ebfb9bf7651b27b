"""Gathers Python, the wheels and Pango for Windows, with their licences."""

from __future__ import annotations

import json
import re
import shutil
import subprocess
import sys
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from importlib import metadata
from pathlib import Path

import pefile
from pins import CONDA, PYTHON, WHEELS, needed, pinned

PANGO = "pango=1.56.4"
SITE = "runtime/Lib/site-packages"
_OPENED_BY_WEASYPRINT = ("gobject-2.0-0", "pango-1.0-0", "pangoft2-1.0-0", "harfbuzz", "fontconfig-1")
_PART_OF_WINDOWS = re.compile(r"api-ms-win-.*|ucrtbase\.dll")
_UNUSED_OF_PYTHON = re.compile(
    r"Lib/(test|idlelib|tkinter|turtledemo|ensurepip|venv|lib2to3|pydoc_data|sqlite3|msilib|site-packages)/"
    r"|DLLs/(_test|_ctypes_test|_tkinter|_sqlite3|_msi|xxlimited)|.*/__pycache__/"
)
_UNUSED_OF_WHEELS = re.compile(
    r"bin/|share/|numpy/(.*/)?tests/|PIL/_avif\.|pyphen/dictionaries/(README_)?hyph_(?!en_US)"
    r"|.*\.(pyi|pxd|pyx|pxi|lib|h|c)$|.*\.dist-info/(RECORD|direct_url\.json)$"
)
_LICENCE = re.compile(r"(?i)(^|/)(licen[sc]e|copying|notice|authors|readme_hyph)")


@dataclass
class Runtime:
    files: dict[str, Path] = field(default_factory=dict)  # by their names in the zip
    credits: dict[str, str] = field(default_factory=dict)  # each package's version and licence

    def credit(self, name: str, terms: str, texts: Mapping[str, Path]) -> None:
        if not texts:
            raise SystemExit(f"{name} comes without the text of its licence, so it cannot be shipped.")
        self.credits[name] = terms
        self.files |= {f"licenses/{name}/{inner}": path for inner, path in texts.items()}


def gather(work: Path, pango: Path | None) -> Runtime:
    """`pango` is a folder of DLLs to take in place of conda-forge's."""
    runtime, prefix, site = Runtime(), work / "python", work / "wheels"
    pins = pinned(CONDA)
    if (failure := conda_create(prefix, *map("=".join, pins.items()))) is not None:
        raise SystemExit(failure)
    _add_wheels(runtime, site)
    own = {f"{name}/{inner}": path for name in ("Lib", "DLLs") for inner, path in files_in(prefix / name).items()}
    own |= {name: prefix / name for name in ("python.exe", "python3.dll")}
    runtime.files |= {f"runtime/{name}": path for name, path in own.items() if not _UNUSED_OF_PYTHON.match(name)}
    libraries = [*prefix.glob("Library/bin/*.dll"), *prefix.glob("*.dll")]
    if pango is None:
        _add_conda_pango(runtime, work / "pango")
    else:
        _add_given_pango(runtime, pango)
    # Windows looks beside python.exe for any library, whatever PATH is.
    programs = [path for path in runtime.files.values() if path.suffix in (".exe", ".pyd", ".dll")]
    loaded = loaded_by(programs, libraries)
    runtime.files |= {f"runtime/{path.name}": path for path in loaded}
    if loose := _credit_conda(runtime, prefix) - set(pins):
        raise SystemExit(f"Pin these in {CONDA}: {', '.join(sorted(loose))}")
    return runtime


def conda_create(prefix: Path, *packages: str) -> str | None:
    """What micromamba said, if it failed."""
    if not shutil.which("micromamba"):
        raise SystemExit("micromamba, which fetches Python for Windows from conda-forge, is not installed.")
    shutil.rmtree(prefix, ignore_errors=True)
    options = ["--yes", "--platform", "win-64", "--override-channels", "--channel", "conda-forge"]
    done = subprocess.run(
        ["micromamba", "create", *options, "--prefix", prefix, *packages], capture_output=True, text=True
    )
    return done.stdout + done.stderr if done.returncode else None


def files_in(folder: Path) -> dict[str, Path]:
    return {path.relative_to(folder).as_posix(): path for path in sorted(folder.rglob("*")) if path.is_file()}


def loaded_by(programs: Iterable[Path], libraries: Iterable[Path]) -> list[Path]:
    """Those of `libraries` that the programs import, directly or not."""
    left = {path.name.lower(): path for path in libraries if not _PART_OF_WINDOWS.fullmatch(path.name.lower())}
    waiting = list(programs)
    given = len(waiting)
    for program in waiting:
        with pefile.PE(program, fast_load=True) as image:
            image.parse_data_directories(
                [pefile.DIRECTORY_ENTRY["IMAGE_DIRECTORY_ENTRY_IMPORT"]], import_dllnames_only=True
            )
            names = [entry.dll.decode().lower() for entry in getattr(image, "DIRECTORY_ENTRY_IMPORT", ())]
        waiting += [left.pop(name) for name in names if name in left]
    return waiting[given:]


def _add_wheels(runtime: Runtime, site: Path) -> None:
    shutil.rmtree(site, ignore_errors=True)
    target = ["--platform", "win_amd64", "--python-version", PYTHON, "--only-binary", ":all:", "--target", str(site)]
    pip = [sys.executable, "-m", "pip", "install", "-qq", "--no-deps", "--no-compile"]
    if subprocess.run([*pip, *target, "--requirement", str(WHEELS)]).returncode:
        raise SystemExit(f"The wheels of {WHEELS} could not be fetched.")
    kept = {name: path for name, path in files_in(site).items() if not _UNUSED_OF_WHEELS.match(name)}
    runtime.files |= {f"{SITE}/{name}": path for name, path in kept.items()}
    for name, wheel in needed(metadata.distributions(path=[str(site)])).items():
        own = (each for each in map(str, wheel.files or ()) if each in kept and not each.endswith(".py"))
        texts = {re.sub(r".*\.dist-info/(licenses/)?", "", each): kept[each] for each in own if _LICENCE.search(each)}
        runtime.credit(name, " ".join([wheel.version, *wheel.metadata.get_all("License-Expression", [])]), texts)


def _add_conda_pango(runtime: Runtime, prefix: Path) -> None:
    if (failure := conda_create(prefix, PANGO)) is None:
        _add_pango(runtime, prefix / "Library/bin")
        _credit_conda(runtime, prefix)
    elif "does not exist" not in failure:  # a dropped connection must not pass for a channel without Pango
        raise SystemExit(failure)


def _add_given_pango(runtime: Runtime, folder: Path) -> None:
    _add_pango(runtime, folder)
    texts = files_in(folder / "licenses") or files_in(folder.parent / "share/licenses")
    if not texts:
        raise SystemExit(f"Put the licences of Pango and of the libraries that it loads in {folder / 'licenses'}.")
    runtime.credit("pango", "with the libraries that it loads, as supplied to the build", texts)


def _add_pango(runtime: Runtime, folder: Path) -> None:
    libraries = sorted(folder.glob("*.dll"))

    def named(name: str) -> list[Path]:
        return [path for path in libraries if re.fullmatch(rf"(lib)?{re.escape(name)}(-0)?", path.stem)]

    if lacking := [f"{name}.dll" for name in _OPENED_BY_WEASYPRINT if not named(name)]:
        raise SystemExit(f"{folder} lacks {', '.join(lacking)} (a name may start with lib).")
    opened = [path for name in (*_OPENED_BY_WEASYPRINT, "harfbuzz-subset") for path in named(name)]
    runtime.files |= {f"runtime/pango/{path.name}": path for path in (*opened, *loaded_by(opened, libraries))}


def _credit_conda(runtime: Runtime, prefix: Path) -> set[str]:
    """Credits the packages of which a file is shipped, and names them."""
    shipped, names = set(runtime.files.values()), set()
    for file in sorted(prefix.glob("conda-meta/*.json")):
        package = json.loads(file.read_bytes())
        if any(prefix / each in shipped for each in package["files"]):
            texts = files_in(Path(package["extracted_package_dir"], "info/licenses"))
            runtime.credit(package["name"], f"{package['version']} {package['license']}", texts)
            names.add(package["name"])
    return names

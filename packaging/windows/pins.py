"""The wheels that go into the zip. Run, it pins them at the versions installed here, which the tests ran on."""

from __future__ import annotations

import tomllib
from collections.abc import Iterable
from importlib import metadata
from pathlib import Path

from packaging.requirements import Requirement
from packaging.utils import canonicalize_name

HERE = Path(__file__).resolve().parent
ROOT = HERE.parents[1]
WHEELS, CONDA = HERE / "wheels.txt", HERE / "conda.txt"


def pinned(file: Path) -> dict[str, str]:
    lines = (line for line in file.read_text(encoding="utf-8").splitlines() if line and not line.startswith("#"))
    return {line.partition("=")[0]: line.rpartition("=")[2] for line in lines}


PYTHON = pinned(CONDA)["python"]
# pip judges markers by the machine that it runs on, and would leave out what only Windows needs.
_WINDOWS = {
    "os_name": "nt",
    "sys_platform": "win32",
    "platform_system": "Windows",
    "platform_machine": "AMD64",
    "python_full_version": PYTHON,
    "python_version": PYTHON.rpartition(".")[0],
}


def needed(distributions: Iterable[metadata.Distribution]) -> dict[str, metadata.Distribution]:
    """Those that kijun needs on Windows. It stops if one is missing, or of a version that will not do."""
    at_hand = {canonicalize_name(each.name): each for each in distributions}
    project = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["project"]
    waiting = [(line, "") for line in project["dependencies"]]
    found: dict[str, metadata.Distribution] = {}
    for line, extra in waiting:
        wanted = Requirement(line)
        if wanted.marker and not wanted.marker.evaluate(_WINDOWS | {"extra": extra}):
            continue
        name = canonicalize_name(wanted.name)
        if name not in at_hand or not wanted.specifier.contains(at_hand[name].version, prereleases=True):
            raise SystemExit(f"kijun needs {line} on Windows, and it is not at hand. Run: make pin-windows")
        found[name] = at_hand[name]
        more = ((each, option) for each in found[name].requires or () for option in ("", *wanted.extras))
        waiting += [each for each in more if each not in waiting]
    return dict(sorted(found.items()))


if __name__ == "__main__":
    pins = "".join(f"{name}=={each.version}\n" for name, each in needed(metadata.distributions()).items())
    WHEELS.write_text(f"# Written by: make pin-windows\n{pins}", encoding="utf-8")

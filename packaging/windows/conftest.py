"""The zip, unpacked under Wine for a Japanese user. Run with: make test-windows"""

import os
import shutil
import subprocess
from dataclasses import dataclass
from pathlib import Path
from zipfile import ZipFile

import pytest
from gathering import conda_create
from pins import ROOT

USER = "𠮷田 太郎"  # CP932 has no 𠮷
UCRT = "ucrt=10.0.26100.0"


@dataclass
class Ran:
    code: int
    out: str
    err: str


class Machine:
    def __init__(self, folder):
        self.drive = folder / "wine/drive_c"
        self.home = self.drive / "users" / USER
        self.app = self.home / "道具 (新)" / "kijun"
        self.environment = {
            "PATH": os.environ["PATH"],
            "HOME": str(folder),
            "USER": USER,
            "LOCPATH": str(folder),
            "LC_CTYPE": "ja_JP.UTF-8",  # not LANG, which kijun would read in place of asking Windows
            "LC_MESSAGES": "ja_JP.UTF-8",
            "WINEPREFIX": str(folder / "wine"),
            "WINEDEBUG": "-all",
            "WINEDLLOVERRIDES": "ucrtbase=n,b;mscoree,mshtml,winemenubuilder.exe=",
            "PYTHONHOME": "C:\\another python",
        }

    def path(self, path):
        return "C:\\" + str(path.relative_to(self.drive)).replace("/", "\\")

    def start(self, *command, folder=None):
        named = [self.path(each) if isinstance(each, Path) else each for each in command]
        pipes = dict.fromkeys(("stdin", "stdout", "stderr"), subprocess.PIPE)
        return subprocess.Popen(["wine", *named], cwd=folder or self.home, env=self.environment, **pipes)

    def run(self, *command, folder=None):
        process = self.start(*command, folder=folder)
        out, err = (each.decode("cp932", "replace") for each in process.communicate(b"\n", timeout=300))
        assert "Traceback" not in err, err
        return Ran(process.returncode, out, err)

    def launcher(self, name, *arguments):
        """The command that starts it as Explorer does, with a quoting that Wine's own arguments cannot carry."""
        words = [self.path(each) if isinstance(each, Path) else each for each in (self.app / name, *arguments)]
        line = f'cmd.exe /c "{subprocess.list2cmdline(words)}"'
        return self.python("import subprocess, sys; sys.exit(subprocess.call(sys.argv[1]))", line)

    def python(self, code, *arguments):
        return self.app / "runtime/python.exe", "-c", code, *arguments

    def kijun(self, *arguments):
        return self.run(*self.launcher("kijun.cmd", *arguments))

    @property
    def has_pango(self):
        return (self.app / "runtime/pango").is_dir()


@pytest.fixture(scope="session")
def archive():
    return Path(os.environ.get("KIJUN_ZIP", ROOT / "dist/kijun-windows.zip"))


@pytest.fixture(scope="session")
def windows(archive, tmp_path_factory):
    folder = tmp_path_factory.mktemp("windows")
    machine = Machine(folder)
    subprocess.run(["localedef", "-i", "ja_JP", "-f", "UTF-8", folder / "ja_JP.UTF-8"], check=True)
    quiet = {"env": machine.environment, "stdout": subprocess.DEVNULL, "stderr": subprocess.DEVNULL}
    (folder / "wine").mkdir()
    # Wine's services outlive the command that starts them, and would keep its pipes open.
    subprocess.run(["wineserver", "--persistent"], check=True, **quiet)
    try:
        subprocess.run(["wine", "wineboot", "--init"], check=True, **quiet)
        subprocess.run(["wine", "winecfg", "-v", "win10"], check=True, **quiet)
        with ZipFile(archive) as opened:
            opened.extractall(machine.app.parent)
        _make_up_for_old_wine(machine.app / "runtime", folder)
        yield machine
    finally:
        subprocess.run(["wineserver", "--kill"], **quiet)  # this prefix's only
        subprocess.run(["wineserver", "--wait"], **quiet)
        shutil.rmtree(folder, ignore_errors=True)


def _make_up_for_old_wine(runtime, work):
    """What Windows 10 has and Wine 8 lacks. None of it is in the zip."""
    assert conda_create(work / "ucrt", UCRT) is None
    shutil.copy(work / "ucrt/ucrtbase.dll", runtime)
    (runtime / "DLLs/_wmi.pyd").unlink()
    exports = work / "random.def"  # for the wheels that are written in Rust
    exports.write_text("LIBRARY bcryptprimitives\nEXPORTS\nProcessPrng = advapi32.SystemFunction036\n")
    link = ["x86_64-w64-mingw32-ld", "--shared", "--entry", "0", "-o", runtime / "bcryptprimitives.dll", exports]
    subprocess.run(link, check=True)

import os
import subprocess
import sys
import zipfile
from pathlib import Path

from hatchling.builders.wheel import WheelBuilder

ROOT = Path(__file__).parents[1]
DEMO = "import kijun.cli; print(kijun.__file__); kijun.cli.main(['demo', 'out'])"


def test_the_wheel_alone_writes_the_demo(tmp_path):
    (wheel,) = WheelBuilder(str(ROOT)).build(directory=str(tmp_path), versions=["standard"])
    site = tmp_path / "site"
    with zipfile.ZipFile(wheel) as archive:
        archive.extractall(site)
    environment = os.environ | {"PYTHONPATH": str(site)}
    ran = subprocess.run([sys.executable, "-c", DEMO], cwd=tmp_path, env=environment, capture_output=True, check=True)
    assert str(site).encode() in ran.stdout
    assert (tmp_path / "out" / "report.pdf").read_bytes().startswith(b"%PDF")

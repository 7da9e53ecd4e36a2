import subprocess
import sys
import zipfile

import pytest

from tests.helpers import ROOT, files_in, outbreaklab

pytestmark = pytest.mark.slow


def test_the_wheel_holds_every_resource_and_runs_outside_the_checkout(tmp_path):
    subprocess.run(
        [sys.executable, "-m", "hatchling", "build", "-t", "wheel", "-d", tmp_path],
        cwd=ROOT,
        check=True,
        capture_output=True,
    )
    with zipfile.ZipFile(next(tmp_path.glob("*.whl"))) as wheel:
        wheel.extractall(site := tmp_path / "site")
    manual = {f"docs/{name}": data for name, data in files_in(ROOT / "docs").items()}
    assert files_in(site / "outbreaklab_resources") == files_in(ROOT / "resources") | manual
    assert not (site / "packaging").exists() and not (site / "tests").exists()
    (site / "outbreaklab_resources" / "presets" / "only-here.toml").write_text('name = "Here"')
    assert "only-here" in outbreaklab("presets", cwd=tmp_path, PYTHONPATH=str(site)).stdout

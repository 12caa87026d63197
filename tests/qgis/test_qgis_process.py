"""The provider as QGIS's own command line loads it."""

import json
import os
import shutil
import subprocess
import sys
import zipfile

import pytest
from qgis_support import ROADS, ROADSPAN, ZIP

# The one that belongs to this Python. Debian 12's wrapper script passes an option that the program rejects.
FOLDERS = os.pathsep.join([os.path.join(sys.prefix, "bin"), os.environ["PATH"]])
WRAPPER = shutil.which("qgis_process", path=FOLDERS) or "qgis_process"
QGIS_PROCESS = shutil.which(f"{WRAPPER}.bin") or WRAPPER


def test_qgis_process_gives_the_commands_diameter(roadspan, tmp_path):
    with zipfile.ZipFile(ZIP) as archive:
        archive.extractall(tmp_path / "plugins")
    environment = {
        **os.environ,
        "QT_QPA_PLATFORM": "offscreen",
        "PROJ_NETWORK": "OFF",
        "QGIS_CUSTOM_CONFIG_PATH": str(tmp_path / "profile"),
        "QGIS_PLUGINPATH": str(tmp_path / "plugins"),
        "PATH": os.pathsep.join([os.path.dirname(ROADSPAN), FOLDERS]),
    }

    def qgis_process(*arguments):
        done = subprocess.run(
            [QGIS_PROCESS, *arguments], env=environment, capture_output=True, text=True, check=False
        )
        assert done.returncode == 0, done.stderr
        return done.stdout

    qgis_process("plugins", "enable", "roadspan")
    output = tmp_path / "path.gpkg"
    answer = qgis_process("run", "roadspan:diameter", "--json", "--", f"INPUT={ROADS}", f"OUTPUT={output}")
    expected = roadspan("diameter", ROADS)["results"][0]["diameter"]
    assert json.loads(answer)["results"]["DIAMETER"] == pytest.approx(expected)
    assert output.exists()

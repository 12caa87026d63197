"""The provider as QGIS's own command line loads it, and as a script does."""

import json
import os
import shutil
import subprocess
import sys
import zipfile

import pytest
from qgis_support import ROADS, ROADSPAN, ROOT, ZIP

# The one that belongs to this Python. Debian 12's wrapper script passes an option that the program rejects.
FOLDERS = os.pathsep.join([os.path.join(sys.prefix, "bin"), os.environ["PATH"]])
WRAPPER = shutil.which("qgis_process", path=FOLDERS) or "qgis_process"
QGIS_PROCESS = shutil.which(f"{WRAPPER}.bin") or WRAPPER


@pytest.fixture
def environment(tmp_path):
    """Of a new QGIS profile that has the plugin."""
    with zipfile.ZipFile(ZIP) as archive:
        archive.extractall(tmp_path / "plugins")
    return {
        **os.environ,
        "QT_QPA_PLATFORM": "offscreen",
        "QGIS_CUSTOM_CONFIG_PATH": str(tmp_path / "profile"),
        "QGIS_PLUGINPATH": str(tmp_path / "plugins"),
        "PATH": os.pathsep.join([os.path.dirname(ROADSPAN), FOLDERS]),
    }


def test_qgis_process_gives_the_commands_diameter(roadspan, environment, tmp_path):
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


BOTH = """
import os, sys
import roadspan
from qgis import core, utils

plugins, roads = sys.argv[1:]
application = core.QgsApplication([], False)
application.initQgis()
sys.path[:0] = [plugins, application.pkgDataPath() + "/python/plugins"]
import processing

utils.plugin_paths = [plugins]
utils.updateAvailablePlugins()
assert utils.loadPlugin("roadspan") and utils.startProcessingPlugin("roadspan")
results = processing.run("roadspan:diameter", {"INPUT": roads, "OUTPUT": "memory:"})
print(roadspan.__file__, results["DIAMETER"] == roadspan.diameter(roads).diameter, flush=True)
os._exit(0)  # QGIS may crash as Python takes it apart.
"""


def test_the_plugin_loads_when_the_library_was_imported_first(environment, tmp_path):
    """The library is laid out here as `cmake --install` lays it out."""
    library = tmp_path / "library" / "roadspan"
    shutil.copytree(ROOT / "plugin" / "python" / "roadspan", library)
    shutil.copytree(ROOT / "plugin" / "qgis" / "toolbox", library / "toolbox")
    done = subprocess.run(
        [sys.executable, "-c", BOTH, tmp_path / "plugins", ROADS],
        env=environment,
        cwd=library.parent,
        capture_output=True,
        text=True,
        check=False,
    )
    assert done.stdout == f"{library / '__init__.py'} True\n", done.stderr

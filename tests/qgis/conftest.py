"""A headless QGIS with an empty profile, into which the built zip is installed."""

import json
import os
import subprocess
import sys
import zipfile
from pathlib import Path

import pytest
from qgis.core import QgsApplication, QgsProject, QgsVectorLayer
from qgis_support import ROADSPAN, ZIP, fake_command, write_lines


@pytest.fixture(scope="session")
def qgis_app(tmp_path_factory):
    home = tmp_path_factory.mktemp("qgis")
    os.environ.update(
        QT_QPA_PLATFORM="offscreen",
        QGIS_CUSTOM_CONFIG_PATH=str(home),
        XDG_CONFIG_HOME=str(home / "config"),
    )
    application = QgsApplication([], True, str(home / "profile"))
    application.initQgis()
    yield application
    application.exitQgis()


@pytest.fixture(scope="session")
def plugin(qgis_app):
    """Started as qgis_process starts it: with no window, through `initProcessing`."""
    from qgis import utils

    folder = Path(qgis_app.qgisSettingsDirPath(), "python", "plugins")
    with zipfile.ZipFile(ZIP) as archive:
        archive.extractall(folder)
    sys.path[:0] = [str(folder), str(Path(qgis_app.pkgDataPath(), "python", "plugins"))]
    os.environ.pop("ROADSPAN_COMMAND", None)
    from processing.core.Processing import Processing

    Processing.initialize()
    utils.plugin_paths = [str(folder)]
    utils.updateAvailablePlugins()
    assert utils.loadPlugin("roadspan")
    assert utils.startProcessingPlugin("roadspan")
    yield utils.plugins["roadspan"]
    utils.plugins["roadspan"].unload()


@pytest.fixture
def project(qgis_app):
    yield QgsProject.instance()
    QgsProject.instance().clear()


@pytest.fixture
def use_command(plugin):
    """Sets the plugin's setting, at first to the command under test."""
    from processing.core.ProcessingConfig import ProcessingConfig

    def use(path):
        ProcessingConfig.setSettingValue("ROADSPAN_COMMAND", str(path))

    use(ROADSPAN)
    return use


@pytest.fixture
def roadspan(tmp_path):
    """Runs the command in the test's folder, and returns its report."""

    def run(*arguments):
        done = subprocess.run(
            [ROADSPAN, *map(str, arguments), "--json"],
            cwd=tmp_path,
            capture_output=True,
            text=True,
            check=False,
        )
        assert done.returncode == 0, done.stderr
        return json.loads(done.stdout)

    return run


@pytest.fixture
def chain(tmp_path, project):
    """Roads of 100, 200, 400 and 800 m, end to end, with the ids 0 to 3."""
    lines = [[(start, 0), (2 * start, 0)] for start in (100, 200, 400, 800)]
    path = write_lines(tmp_path / "chain.geojson", lines, names=list("abcd"), crs="EPSG:3857")
    return project.addMapLayer(QgsVectorLayer(str(path), "chain", "ogr"))


@pytest.fixture
def arguments(use_command, tmp_path):
    """Those of the last run. Its roads are kept as given.gpkg."""
    log = tmp_path / "arguments"
    script = f"""printf '%s\\n' "$@" > '{log}'; cp "$4" '{tmp_path}/given.gpkg'; exec '{ROADSPAN}' "$@" """
    use_command(fake_command(tmp_path, script))
    return lambda: log.read_text().splitlines()

"""How the plugin finds the command, and stops it."""

import html
import json
import os
import re
import shutil
from pathlib import Path

import pytest
from qgis.core import (
    QgsProcessingException,
)
from qgis_support import (
    ROADS,
    ROADSPAN,
    Feedback,
    fake_command,
    measure,
    run,
)

pytestmark = pytest.mark.usefixtures("use_command", "project")
ADVICE = (
    "On Windows: .*Install from ZIP.*With conda on Linux: .*On Debian.*make install.*Providers > roadspan"
)


@pytest.mark.parametrize("prelude", ["", "trap '' TERM;"], ids=["willing", "stubborn"])
def test_cancel_ends_the_process(chain, use_command, tmp_path, prelude):
    script = f"{prelude} echo $$ > '{tmp_path}/pid'; echo 'progress: solve 0%' >&2; exec sleep 3000"
    use_command(fake_command(tmp_path, script))
    feedback = Feedback()
    feedback.progressChanged.connect(lambda progress: progress >= 50 and feedback.cancel())
    assert run("diameter", feedback, INPUT=chain) == {}
    with pytest.raises(ProcessLookupError):
        os.kill(int((tmp_path / "pid").read_text()), 0)


def test_cancelling_a_real_search_leaves_nothing(tmp_path):
    from qgis.core import QgsProcessingUtils

    before = set(Path(QgsProcessingUtils.tempFolder()).iterdir())
    feedback = Feedback()
    feedback.progressChanged.connect(lambda progress: progress >= 50 and feedback.cancel())
    outputs = {"OUTPUT": str(tmp_path / "out.gpkg"), "OUTPUT_MAP": str(tmp_path / "map.png")}
    assert run("diameter", feedback, INPUT=str(ROADS), METHOD=3, THREADS=1, **outputs) == {}
    assert max(feedback.progresses) < 80
    assert list(tmp_path.iterdir()) == []
    assert set(Path(QgsProcessingUtils.tempFolder()).iterdir()) == before


def test_the_command_is_found_on_the_path(chain, use_command, monkeypatch, tmp_path):
    use_command("")
    monkeypatch.setenv("PATH", str(tmp_path))
    with pytest.raises(QgsProcessingException, match=f"(?s)not found on the PATH.*{ADVICE}"):
        measure(chain)
    (tmp_path / "roadspan").symlink_to(ROADSPAN)
    assert measure(chain)[0] == 1500


@pytest.mark.parametrize(
    ("version", "message"),
    [
        ("roadspan 0.2.0", f"(?s)too old.*{ADVICE}"),
        ("something else", f"(?s)no working roadspan.*{ADVICE}"),
        ("roadspan 99.0.0", "stopped with status -9"),
    ],
)
def test_a_command_that_will_not_do_is_explained(chain, use_command, tmp_path, version, message):
    use_command(fake_command(tmp_path, "kill -9 $$", version))
    with pytest.raises(QgsProcessingException, match=message):
        measure(chain)


def test_a_command_that_lacks_an_option_is_too_old(chain, use_command, tmp_path):
    options = {flag: {} for flag in ("--epsilon", "--length", "--output")}
    described = json.dumps({"commands": {"diameter": {"options": options}}, "options": options})
    script = f"""[ "$1" = --describe ] && echo '{described}' || exit 2"""
    use_command(fake_command(tmp_path, script))
    with pytest.raises(QgsProcessingException, match=f"(?s)too old: it has no option --snap.*{ADVICE}"):
        measure(chain, SNAP=1)


def test_the_toolbox_says_what_to_do_before_it_opens_a_dialog(qgis_app, use_command, tmp_path):
    algorithm = qgis_app.processingRegistry().createAlgorithmById("roadspan:diameter")
    assert algorithm.canExecute() == (True, "")
    use_command(fake_command(tmp_path, ""))
    (tmp_path / "fake").unlink()
    possible, message = algorithm.canExecute()
    assert not possible
    assert re.search(f"not found at {tmp_path}/fake.*{ADVICE}", html.unescape(message))


def test_a_command_inside_the_plugin_comes_before_the_path(chain, use_command, monkeypatch, tmp_path):
    import roadspan

    fake_command(tmp_path, "exit 1").rename(tmp_path / "roadspan")
    monkeypatch.setenv("PATH", str(tmp_path))
    use_command("")
    bundled = Path(roadspan.__file__).with_name("bin")
    bundled.mkdir()
    try:
        (bundled / "roadspan").symlink_to(ROADSPAN)
        assert measure(chain)[0] == 1500
    finally:
        shutil.rmtree(bundled)


def test_the_plugins_package_is_the_library_too(plugin, chain, monkeypatch):
    import roadspan

    monkeypatch.setenv("ROADSPAN_COMMAND", str(ROADSPAN))
    assert roadspan.diameter(chain.source(), length="planar").diameter == 1500

"""The check on the layout finds what it is there to find."""

import subprocess
import sys
from pathlib import Path

import pytest

SCRIPT = Path(__file__).resolve().parents[2] / "scripts" / "check_includes.py"


@pytest.mark.parametrize(
    ("includes", "fault"),
    [
        ({"io/a": "io/b", "io/b": "core/c", "core/c": "core/c"}, ""),
        ({"io/a": "io/a/b", "io/a/b": "io/a"}, "include each other"),
        ({"io/a": "io/b", "io/b": "io/c", "io/c": "io/a"}, "io/c/file.hpp includes io/a/file.hpp"),
        ({"core/a": "io/b"}, "higher layer"),
    ],
)
def test_only_includes_that_point_one_way_pass(tmp_path, includes, fault):
    for folder, other in includes.items():
        (tmp_path / folder).mkdir(parents=True, exist_ok=True)
        (tmp_path / folder / "file.hpp").write_text(f'#include "{other}/file.hpp"\n')
    done = subprocess.run([sys.executable, SCRIPT, tmp_path], capture_output=True, text=True, check=False)
    assert done.returncode == (1 if fault else 0)
    assert fault in done.stderr

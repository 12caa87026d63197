"""The package from the source tree, over the command under test."""

import sys
import tempfile

import pytest
from python_support import PACKAGES, ROADSPAN

sys.path.insert(0, str(PACKAGES))


@pytest.fixture(autouse=True)
def clean_surroundings(tmp_path, tmp_path_factory, monkeypatch):
    """Each test runs in a folder of its own, and may leave no temporary file."""
    scratch = tmp_path_factory.mktemp("scratch")
    monkeypatch.setattr(tempfile, "tempdir", str(scratch))
    monkeypatch.setenv("ROADSPAN_COMMAND", str(ROADSPAN))
    monkeypatch.chdir(tmp_path)
    yield
    assert list(scratch.iterdir()) == []


@pytest.fixture
def fake_command(tmp_path, monkeypatch):
    """Puts a shell script in the command's place."""

    def use(script):
        path = tmp_path / "fake"
        path.write_text(
            f'#!/bin/sh\nif [ "$1" = --version ]; then echo roadspan 99.0.0; exit; fi\n{script}\n'
        )
        path.chmod(0o755)
        monkeypatch.setenv("ROADSPAN_COMMAND", str(path))

    return use

"""A run that memory cannot hold ends with the remedy, and leaves nothing."""

import resource
import subprocess

import pytest
from e2e_command import COMMAND, IS_WINDOWS, refused
from e2e_layers import TOWN, folder_contents, line, write

MEGABYTE = 2**20


def memory_limit(size):
    return lambda: resource.setrlimit(resource.RLIMIT_AS, (size, size))


def enough_for_a_town(threads):
    """Most of it is for the shared libraries, whose size differs between systems."""
    command = [*COMMAND, "diameter", write("town.gpkg", TOWN), "--threads", str(threads)]
    for size in range(300 * MEGABYTE, 3000 * MEGABYTE, 100 * MEGABYTE):
        if (
            subprocess.run(
                command, preexec_fn=memory_limit(size), capture_output=True, check=False
            ).returncode
            == 0
        ):
            return size
    pytest.skip("this build does not run under a limit on its address space")


@pytest.mark.skipif(IS_WINDOWS, reason="Wine does not start under the limit")
@pytest.mark.parametrize("threads", [1, 2])
def test_running_out_of_memory_is_a_clear_error(threads):
    limit = memory_limit(enough_for_a_town(threads))
    streets = [line((0, at), (3000, at)) for at in range(3000)] + [
        line((at, 0), (at, 3000)) for at in range(3000)
    ]
    roads = write("grid.gpkg", streets)
    before = folder_contents()
    arguments = ["diameter", roads, "--threads", threads, "--max-crossings", 10**7, "-o", "out.gpkg"]
    refused(*arguments, naming=["not enough memory", "--bbox"], preexec_fn=limit)
    assert folder_contents() == before

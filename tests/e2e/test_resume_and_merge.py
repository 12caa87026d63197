"""A batch that is interrupted or split gives the result of a plain one."""

import os
import shutil
import signal
import sqlite3
from pathlib import Path

import pytest
from e2e_command import batch, column, ended_by, file_size_limit, near, refused, report, resume, run, stalled
from e2e_layers import batch_layers, box, line, names_here, rows, save, write

BY_ZONE = ["batch", "roads.gpkg", "--group-by", "zone", "-o", "out.gpkg"]
LENGTHS = list(range(1, 101))


@pytest.fixture
def zones():
    write("roads.gpkg", [line((n, 0), (n, n), zone=n) for n in LENGTHS])


def interrupt(how=signal.SIGKILL):
    with stalled(*BY_ZONE, "-j", 2, after="regions 40%") as job:
        status, _ = job.finish(how)
    assert status == ended_by(how)
    assert names_here() == {"roads.gpkg", "out.gpkg.resume"}


@pytest.mark.parametrize("how", [signal.SIGKILL, signal.SIGINT])
def test_a_resumed_run_keeps_its_work_and_equals_an_unbroken_one(zones, how):
    interrupt(how)
    assert resume(*BY_ZONE) >= 40
    assert names_here() == {"roads.gpkg", "out.gpkg"}
    run(*BY_ZONE[:-1], "plain.gpkg")
    assert batch_layers("out.gpkg") == batch_layers("plain.gpkg")
    assert [path["diameter"] for path in rows("out.gpkg", "path")] == near(LENGTHS)


@pytest.mark.parametrize(
    "spoil",
    [lambda journal: journal[:-7], lambda journal: journal[:-300] + bytes(8) + journal[-292:] + bytes(99)],
    ids=["torn", "altered"],
)
def test_a_damaged_record_is_done_again(zones, spoil):
    interrupt()
    save("out.gpkg.resume", spoil(Path("out.gpkg.resume").read_bytes()))
    assert resume(*BY_ZONE) >= 38
    assert [path["diameter"] for path in rows("out.gpkg", "path")] == near(LENGTHS)


def test_resume_refuses_other_options_or_inputs_and_keeps_the_journal(zones):
    interrupt()
    journal = Path("out.gpkg.resume").read_bytes()
    refused(*BY_ZONE, naming=["out.gpkg.resume", "--resume", "--overwrite"])
    refused(*BY_ZONE, "--resume", "--snap", 2, naming=["out.gpkg.resume", "changed"])
    os.remove("roads.gpkg")
    write("roads.gpkg", [line((n, 0), (n, 2 * n), zone=n) for n in LENGTHS])
    refused(*BY_ZONE, "--resume", naming=["out.gpkg.resume", "changed"])
    assert Path("out.gpkg.resume").read_bytes() == journal
    assert column(report(*BY_ZONE, "--overwrite"), "diameter") == near([2 * n for n in LENGTHS])


def test_resume_may_be_given_to_a_new_or_a_finished_batch_but_not_to_another(zones):
    assert resume(*BY_ZONE) == 0
    assert column(report(*BY_ZONE, "--resume"), "diameter") == near(LENGTHS)
    refused(*BY_ZONE, "--resume", "--snap", 2, naming=["out.gpkg", "exists"])


def test_a_finished_shard_is_not_measured_again(zones):
    shard = [*BY_ZONE, "--shard", "1/2"]
    assert resume(*shard) == 0
    first = batch_layers("out.gpkg")
    assert resume(*shard) == 100
    assert batch_layers("out.gpkg") == first
    assert resume(*shard, "--overwrite") == 0


def test_a_batch_stopped_by_a_full_disk_resumes(zones):
    refused(*BY_ZONE, naming=["out.gpkg.resume", "cannot be written"], preexec_fn=file_size_limit(30_000))
    assert resume(*BY_ZONE) > 0
    assert [path["diameter"] for path in rows("out.gpkg", "path")] == near(LENGTHS)


def test_two_runs_do_not_share_an_output(zones):
    with stalled(*BY_ZONE, after="regions 10%") as first:
        refused(*BY_ZONE, "--resume", naming=["another roadspan"])
        status, progress = first.finish()
    assert (status, " left" in progress) == (0, True)
    assert [path["diameter"] for path in rows("out.gpkg", "path")] == near(LENGTHS)


def by_polygon():
    regions = [box(0, -5, 100 * n, 5, name="Twin") for n in (1, 2, 3)] + [box(0, 900, 9, 909), (None, {})]
    return [write("roads.shp", [line((0, 0), (1000, 0))]), "--regions", write("regions.gpkg", regions)]


def by_file():
    write("counties/a.gpkg", [line((0, 0), (0, 100))])
    write("counties/b.gpkg", [line((0, 0), (0, 200))], to=4326)
    save("counties/c.gpkg", "damaged")
    return ["counties"]


@pytest.mark.parametrize(("make_inputs", "statuses"), [(by_polygon, [0, 3, 0]), (by_file, [0, 0, 3, 0])])
def test_merged_shards_equal_the_plain_run(make_inputs, statuses):
    inputs = make_inputs()
    plain = batch(*inputs, "--summary", "plain.csv", output="plain.gpkg", status=3)
    parts = [f"part-{index}.gpkg" for index in range(len(statuses))]
    for index, status in enumerate(statuses):
        batch(*inputs, "--shard", f"{index}/{len(parts)}", output=parts[index], status=status)
    merged = report("merge", *reversed(parts), "-o", "merged.gpkg", "--summary", "merged.csv", status=3)
    for key in ("results", "network", "warnings"):
        assert merged[key] == plain[key]
    assert batch_layers("merged.gpkg") == batch_layers("plain.gpkg")
    assert Path("merged.csv").read_bytes() == Path("plain.csv").read_bytes()


def test_merge_refuses_parts_that_are_not_one_whole_batch(zones):
    def shard(name, *options):
        run(*BY_ZONE[:-1], name, "--shard", *options)
        return name

    def refused_merge(*parts, naming):
        refused("merge", *parts, "-o", "out.gpkg", naming=naming)
        assert not os.path.exists("out.gpkg")

    first, second = shard("0.gpkg", "0/2"), shard("1.gpkg", "1/2")
    refused_merge(first, naming=["missing", "1/2"])
    refused_merge(first, second, shutil.copy(first, "copy.gpkg"), naming=["copy.gpkg", "repeated"])
    refused_merge(first, shard("snapped.gpkg", "1/2", "--snap", 0.1), naming=["snapped.gpkg", "do not match"])
    refused_merge(first, shard("third.gpkg", "1/3"), naming=["third.gpkg", "do not match"])
    refused_merge(first, "roads.gpkg", naming=["roads.gpkg", "no shard"])
    refused("merge", first, second, "-o", first, "--overwrite", naming=["an input"])
    database = sqlite3.connect(second, isolation_level=None)
    database.execute("DELETE FROM roadspan_shard WHERE fid = 7")
    database.close()
    refused_merge(first, second, naming=[second, "damaged"])

"""Exit statuses, messages, and what goes to which stream."""

import re
import subprocess

import pytest
from e2e_command import BINARY, COMMAND, HANG_SECONDS, IS_WINDOWS, ROOT, measure, near, refused, run
from e2e_layers import TOWN, TOWN_DIAMETER, at, line, names_here, point, save, write


def test_help_has_examples_and_version_has_a_number():
    for command in ([], ["diameter"], ["network"], ["batch"], ["merge"]):
        text = run(*command, "--help").stdout
        assert re.search(r"Examples:\s+roadspan ", text)
        assert "{" not in text
    assert re.fullmatch(r"roadspan \d+\.\d+\.\d+\n", run("--version").stdout)


@pytest.mark.parametrize(
    ("arguments", "named"),
    [
        ("diameter", "INPUT"),
        ("diametre roads.shp", "diametre"),
        ("diameter roads.shp --epsilon -0.1", "--epsilon"),
        ("diameter roads.shp --epsilon nan", "--epsilon"),
        ("diameter roads.shp --snap 0,5", "--snap"),
        ("diameter roads.shp --crossings bridges", '"levels"'),
        ("diameter roads.shp --bbox 3,0,1,1", "--bbox"),
        ("diameter roads.shp --crs EPSG:0", "--crs"),
        ("diameter roads.shp --encoding Klingon", "--encoding"),
        ("diameter roads.shp --cost-field lanes --speed-field speed", "--cost-field"),
        ("diameter roads.shp -j 0", "--threads"),
        ("diameter roads.shp -o out.kml", "gpkg"),
        ("diameter roads.shp -o out.shp -f gpkg", "--format"),
        ("network roads.shp", "--output"),
        ("batch roads.shp -o out.gpkg --boundary open", "--regions"),
        ("batch roads.shp -o out.gpkg --shard 2/2", "--shard"),
        ("batch roads.shp -o out.shp --shard 0/2", "GeoPackage"),
        ("batch roads.shp -o out.gpkg --crs EPSG:0", "--crs"),
        ("batch roads.shp -o out.gpkg --summary out.gpkg", "two outputs"),
    ],
)
def test_a_wrong_command_line_has_status_2(arguments, named):
    write("roads.shp", TOWN)
    before = names_here()
    refused(*arguments.split(), naming=[named], status=2)
    assert names_here() == before


@pytest.mark.parametrize("option", ["--layer", "--shard", "--level-field", "--bbox"])
def test_an_unset_shell_variable_does_not_turn_an_option_off(option):
    refused("batch", write("roads.shp", TOWN), "-o", "out.gpkg", option, "", naming=[option], status=2)


def test_an_input_that_cannot_be_measured_has_status_1():
    refused("diameter", "lost.shp", naming=["lost.shp", "No such file"])
    refused("diameter", save("notes.gpkg", "Dear reader"), naming=["notes.gpkg", "no vector layer"])
    refused("diameter", write("stops.shp", [point(0, 0)]), naming=["stops.shp", "no lines", "1 point"])


def test_the_summary_is_for_people_and_warnings_stay_out_of_it():
    done = run("diameter", write("roads.shp", [*TOWN, line((0, 900), (0, 1700))]), "-e", 0)
    for words in ("1.700 km (exact)", "150300.00, 6400600.00", "151000.00, 6400400.00", "73.3%"):
        assert words in done.stdout
    assert re.fullmatch(r"warning: 26\.7% .* \[disconnected\]\n", done.stderr)
    assert names_here() == {"roads.shp", "roads.shx", "roads.dbf", "roads.prj"}


def test_the_json_report_has_the_promised_keys():
    whole = measure(write("roads.shp", TOWN), "--method", "portals")
    (result,) = whole["results"]
    promised = {
        "region": None,
        "component": 0,
        "status": "ok",
        "unit": "m",
        "epsilon": 0,
        "method": "portals",
    }
    promised |= {"diameter": near(TOWN_DIAMETER), "upper": near(TOWN_DIAMETER)}
    assert {key: result[key] for key in promised} == promised
    assert {tuple(result["from"]), tuple(result["to"])} == {at(300, 600), at(1000, 400)}
    assert set(result["work"]) >= {"searches", "settled", "pieces", "depth"}
    network = {"features": 3, "vertices": 6, "components": 1, "largest_share": near(1)}
    assert {key: whole["network"][key] for key in network} == network
    assert whole["warnings"] == []
    assert set(whole["seconds"]) >= {"read", "build", "solve", "write"}


def test_progress_goes_to_standard_error_only_when_asked_for():
    assert run("diameter", write("roads.shp", TOWN)).stderr == ""
    progress = run("diameter", "roads.shp", "--progress", "-o", "out.gpkg").stderr
    stages = re.findall(r"^progress: (\w+) \d+%$", progress, re.MULTILINE)
    assert list(dict.fromkeys(stages)) == ["read", "build", "solve", "write"]


def test_a_result_that_cannot_be_printed_is_a_failure():
    command = [*COMMAND, "diameter", write("roads.shp", TOWN)]
    with open("/dev/full", "w") as full:
        done = subprocess.run(
            command, stdout=full, stderr=subprocess.PIPE, text=True, check=False, timeout=HANG_SECONDS
        )
    assert done.returncode == 1
    assert "standard output" in done.stderr


def test_every_code_of_a_warning_or_an_error_is_in_the_manual():
    files = [path for layer in ("core", "io", "plugin") for path in (ROOT / layer).rglob("*.?pp")]
    sources = "".join(path.read_text() for path in files if "cli" not in path.parts)
    codes = set(
        re.findall(
            r'(?:(?:warnings_?\.push_back\(|return)\s*\{+|(?:Error|Measure)\()\s*"([a-z-]+)",', sources
        )
    )
    assert {"disconnected", "damaged", "bad-value"} <= codes
    assert {code for code in codes if f"`{code}`" not in (ROOT / "docs/errors.md").read_text()} == set()


@pytest.mark.skipif(IS_WINDOWS, reason="the completion is for Bash")
@pytest.mark.parametrize(
    ("words", "offered"),
    [
        (["c"], "centre center critical"),
        (["d"], "diameter"),
        (["reach", "--from-c"], "--from-crs"),
        (["diameter", "--length", ""], "geodesic planar"),
        (["diameter", "-f", ""], "gpkg shp geojson fgb"),
        (["centre", "--format", "g"], "gpkg geojson"),
        (["diameter", "-o", ""], ""),
    ],
)
def test_bash_completes_commands_flags_and_choices(words, offered):
    script = """source "$0"; COMP_WORDS=("$@"); COMP_CWORD=$(($# - 1))
        _roadspan "$1" "${COMP_WORDS[COMP_CWORD]}" "${COMP_WORDS[COMP_CWORD - 1]}"; echo "${COMPREPLY[*]}"
    """
    command = ["bash", "-c", script, ROOT / "packaging/roadspan.bash", BINARY, *words]
    assert subprocess.check_output(command, text=True).split() == offered.split()

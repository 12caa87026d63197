"""Graphs with no geometry: DIMACS files and tables of edges."""

import csv
import gzip
import itertools
import zipfile
from pathlib import Path

import pytest
from e2e_command import diameter, measure, near, refused, run
from e2e_layers import folder_contents, rows, save, shape_of
from e2e_measures import only_result

# A path of three edges, with a dear way round the middle one.
EDGES = [("a", "b", 1), ("b", "c", 2), ("c", "=d", 4), ("b", "c", 9), ("c", "c", 1)]
ARCS = "c A triangle, one-way on one side\np sp 3 5\na 1 2 3\na 2 1 3\na 2 3 4\na 3 2 4\na 3 1 1\n"
PLACES = "p aux sp co 3\nv 1 12000000 57000000\nv 2 12001000 57000000\nv 3 12001000 57001000\n"


def table(edges, header="source,target,cost", separator=","):
    return save("edges.csv", "\n".join([header, *(separator.join(map(str, edge)) for edge in edges)]) + "\n")


def test_a_table_gives_the_names_of_its_ends_and_its_path():
    (result,) = measure(table(EDGES), "-o", "path.csv")["results"]
    assert (result["diameter"], result["unit"], {result["from"], result["to"]}) == (7, "cost", {"a", "=d"})
    with open("path.csv", encoding="utf-8-sig") as path:
        steps = [(row["from"], row["to"], row["total"]) for row in csv.DictReader(path)]
    assert steps in (
        [("a", "b", "1"), ("b", "c", "3"), ("c", "'=d", "7")],
        [("'=d", "c", "4"), ("c", "b", "6"), ("b", "a", "7")],
    )
    assert (only_result("centre", "edges.csv")["from"], only_result("centre", "edges.csv")["radius"]) == (
        "c",
        4,
    )


def test_columns_may_have_other_names_and_rows_be_filtered():
    options = [
        table(EDGES, "U;V;Km", ";"),
        "--source-field",
        "u",
        "--target-field",
        "v",
        "--cost-field",
        "km",
    ]
    assert diameter(*options) == 7
    assert diameter(*options, "--where", "km <> 2") == 14


def test_rows_are_two_way_unless_the_options_say_otherwise():
    assert diameter(table([(1, 2, 3), (2, 1, 5)]), warns=["two-way-edges"]) == 3
    assert diameter("edges.csv", "--directed") == 5
    ring = table([(1, 2, 1, -1), (2, 3, 1, -1), (3, 1, 1, 7)], "source,target,cost,reverse_cost")
    assert diameter(ring, "--cost-field", "cost", "--backward-cost-field", "reverse_cost") == 2


def test_a_reverse_cost_is_used_when_named_and_else_warned_of():
    ring = table([(1, 2, 1, -1), (2, 3, 1, -1), (3, 1, 1, -1)], "source,target,cost,reverse_cost")
    assert diameter(ring, warns=["reverse-cost"]) == 1
    assert diameter(ring, "--backward-cost-field", "reverse_cost") == 2


def test_roads_have_no_cost_field_by_default():
    roads = save("roads.csv", 'cost,reverse_cost,wkt\n5,7,"LINESTRING (0 0, 300 400)"\n')
    backward = ["--backward-cost-field", "reverse_cost"]
    for command in (["diameter"], ["batch", "-o", "out.gpkg"]):
        refused(*command, roads, *backward, naming=["requires --cost-field"], status=2)
    costed = [roads, "--crs", "EPSG:3006", "--cost-field", "cost"]
    assert "--backward-cost-field reverse_cost" in run("diameter", *costed).stderr
    assert measure(*costed, *backward)["results"][0]["diameter"] == near(7)


def test_a_whole_number_is_one_vertex_with_or_without_a_decimal_zero():
    assert diameter(table([("-1", "2.0", 1), (2, "3.00", 2), (3, "-1.0", 9), ("3.0", "3.01", 4)])) == 7
    assert diameter(table([("01", "1", 1), ("1", "a.0", 2), ("a.0", "a", 4), ("a", "1.10", 8)])) == 15


@pytest.mark.parametrize("header", ["", "field_1,field_2,field_3\n"])
def test_columns_with_no_header_go_by_number(header):
    numbered = ["--source-field", "field_1", "--target-field", "field_2", "--cost-field", "field_3"]
    assert diameter(save("edges.csv", header + "1,2,5\n2,3,4\n"), *numbered) == 9


def test_a_table_may_be_zipped_or_gzipped():
    with zipfile.ZipFile("edges.zip", "w") as archive:
        archive.write(table(EDGES))
    assert diameter("edges.zip") == 7
    packed = save("edges.csv.gz", gzip.compress(b"source,target,cost\n1,2,3\n"))
    assert diameter(packed) == 3
    refused("diameter", save("edges.csv.xz", b"\xfd7zXZ"), naming=["edges.csv.xz", "compressed", "Unpack"])


def test_the_columns_may_be_called_from_and_to():
    assert diameter(save("edges.csv", "From;To;cost\n-1;2;3\n2;x;4\n"), "-o", "path.csv") == 7
    assert '"-1"' in Path("path.csv").read_text(encoding="utf-8")


def test_rows_for_each_direction_at_one_cost_are_noticed():
    edges = save("edges.csv", "from,to,cost\na,b,1\nb,a,1\nb,c,1\nc,b,1\nc,a,1\n")
    assert diameter(edges, warns=["directed-rows"]) == 1
    assert diameter(edges, "--directed") == 2


@pytest.mark.parametrize(
    "command",
    [["reach", "--from", "stations.csv"], ["shortcut", "--max-length", 9], ["network", "-o", "out.gpkg"]],
)
def test_other_commands_say_which_read_a_graph(command):
    save("stations.csv", "x,y\n0,0\n")
    with zipfile.ZipFile("edges.zip", "w") as archive:
        archive.write(table(EDGES))
    for graph in (table(EDGES), "edges.zip", save("graph.gr", ARCS)):
        refused(*command, graph, naming=[graph, "only `diameter` and `centre`"])


def test_a_table_with_no_cost_column_is_told_to_name_one():
    weighted = table(EDGES, "Source,Target,Weight")
    refused("diameter", weighted, naming=["Name the column of costs with --cost-field", '"Weight"'])


def test_a_table_with_lines_is_measured_on_them():
    roads = save("roads.csv", 'source,target,cost,wkt\n1,2,5,"LINESTRING (0 0, 300 400)"\n')
    assert diameter(roads, warns=["no-crs"]) == 500
    assert diameter(roads, "--source-field", "source") == 5


@pytest.mark.parametrize("name", ["graph.gr", "graph.gr.gz"])
def test_the_arcs_of_a_dimacs_file_are_one_way(name):
    save(name, gzip.compress(ARCS.encode()) if name.endswith(".gz") else ARCS.replace("\n", "\r\n"))
    before = folder_contents()
    (result,) = measure(name)["results"]
    assert (result["diameter"], result["from"], result["to"], result["length"]) == (7, "1", "3", None)
    assert folder_contents() == before


def test_coordinates_are_for_layers_and_maps_only():
    save("graph.co", PLACES)
    (result,) = measure(save("graph.gr", ARCS), "-o", "out.gpkg", "--map", "out.png")["results"]
    assert (result["diameter"], result["from"]) == (7, "1")
    assert shape_of(rows("out.gpkg", "path")[0]).GetPoint_2D(2) == near((12.001, 57.001))
    assert [end["name"] for end in rows("out.gpkg", "ends")] == ["1", "3"]


def test_the_separator_finds_its_own_embedding_or_says_that_there_is_none():
    cells = list(itertools.product(range(12), repeat=2))
    grid = [
        (f"{x}/{y}", f"{x + dx}/{y + dy}", 1)
        for dx, dy in ((1, 0), (0, 1))
        for x, y in cells
        if max(x + dx, y + dy) < 12
    ]
    grid.sort(key=lambda edge: edge[0][::-1] + edge[1])
    (result,) = measure(table(grid), "--method", "separator", "--no-prune")["results"]
    assert (result["diameter"], result["method"]) == (22, "separator")
    assert result["work"]["depth"] > 1
    crossed = table([*grid, ("2/2", "9/9", 99)])
    refused("diameter", crossed, "--method", "separator", naming=["edges.csv", "not planar", "--method auto"])
    assert diameter(crossed) == 22


@pytest.mark.parametrize(
    ("text", "naming"),
    [
        (ARCS[: ARCS.rindex("a")], ["truncated", "4 arcs"]),
        (ARCS.replace("a 3 1 1", "a 4 1 1"), ["line 7", '"4"']),
        (ARCS.replace("a 3 1 1", "a 3 1 -1"), ["line 7", "cost"]),
        (ARCS.replace("p sp 3 5\n", ""), ["line 2", "p sp"]),
        ("p sp 3 0\n", ["no edge"]),
    ],
)
def test_a_faulty_dimacs_file_is_refused(text, naming):
    refused("diameter", save("graph.gr", text), naming=["graph.gr", *naming])


@pytest.mark.parametrize(
    ("edges", "naming"), [([(1, 2, -3)], ["negative"]), ([(1, "", 3)], ["no vertex", "target"])]
)
def test_a_faulty_row_is_refused(edges, naming):
    refused("diameter", table(edges), naming=["edges.csv", *naming])


@pytest.mark.parametrize(
    "options", [["-o", "out.gpkg"], ["--map", "out.png"], ["--proof"], ["--profile", "car"]]
)
def test_what_needs_geometry_is_refused(options):
    table(EDGES)
    before = folder_contents()
    refused("diameter", "edges.csv", *options, naming=["edges.csv", "no "], status=2)
    assert folder_contents() == before


def test_the_path_never_replaces_the_table():
    refused("diameter", table(EDGES), "-o", "edges.csv", "--overwrite", naming=["an input"])
    run("diameter", "edges.csv", "-o", "path.csv")
    refused("diameter", "edges.csv", "-o", "path.csv", naming=["--overwrite"])

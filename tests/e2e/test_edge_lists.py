"""Graphs with no geometry: DIMACS files and tables of edges."""

import csv
import gzip
import itertools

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

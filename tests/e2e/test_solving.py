"""The certificate, and the choice of ends and components."""

import pytest
from e2e_command import SAMPLES, column, diameter, measure, near, refused, report, run, warnings_of
from e2e_layers import TOWN, TOWN_DIAMETER, at, box, line, point, rows, save, shape_of, write
from e2e_oracle import all_pairs_diameter, as_lines, both_ways, street_plan

SCHOOLS = [point(100, 30, name="West"), point(320, 100, name="Middle"), point(990, 250, name="Östra")]


@pytest.mark.parametrize("method", ["auto", "portals", "separator", "all-pairs"])
@pytest.mark.parametrize("epsilon", [0, 0.3])
def test_the_true_diameter_lies_within_the_certificate(method, epsilon):
    streets = street_plan(2, size=14)
    whole = report("diameter", write("roads.shp", as_lines(streets)), "--method", method, "-e", epsilon)
    (result,) = whole["results"]
    assert result["epsilon"] == epsilon
    assert result["diameter"] - 1e-3 <= all_pairs_diameter(both_ways(streets)) <= result["upper"] + 1e-3


def test_the_separator_refuses_one_way_roads():
    roads = write("roads.shp", [line((0, 0), (0, 9), (9, 9), (0, 0), way="yes")])
    refused(
        "diameter", roads, "--oneway-field", "way", "--method", "separator", naming=["two-way", "portals"]
    )


def test_the_output_does_not_depend_on_the_threads():
    options = [SAMPLES / "gothenburg.shp", "--components", "all", "--oneway-field", "oneway"]
    one, many = (report("diameter", *options, "-j", j, "-o", f"{j}.gpkg") for j in (1, 5))
    assert one["results"] == many["results"]
    assert rows("1.gpkg", "steps") == rows("5.gpkg", "steps")


def test_junctions_leave_out_the_bends():
    lasso = write("roads.shp", [line((-200, 0), (0, 0), (300, 0), (300, 400), (0, 0))])
    assert diameter(lasso) == near(200 + 500)
    assert diameter(lasso, "--ends", "junctions") == near(200)


def test_a_ring_has_no_junctions():
    ring = write("roads.shp", [line((0, 0), (300, 0), (300, 400), (0, 0))])
    refused("diameter", ring, "--ends", "junctions", naming=["roads.shp", "--ends vertices"])


@pytest.mark.parametrize("crs", [None, 4326])
def test_sites_are_placed_on_their_nearest_road_and_named(crs):
    schools = write("schools.shp", SCHOOLS, to=crs, options=["ENCODING=UTF-8"])
    assert diameter(write("roads.shp", TOWN), "--ends-layer", schools, "-o", "out.gpkg") == near(900 + 250)
    ends = {end["name"]: (end["source_fid"], end["offset"]) for end in rows("out.gpkg", "ends")}
    assert ends == {"West": (0, near(30)), "Östra": (2, near(10))}


def test_sites_may_be_polygons_in_a_named_layer():
    write("places.gpkg", SCHOOLS, layer="schools")
    write("places.gpkg", [box(90, 10, 110, 30), box(790, 10, 810, 30)], layer="depots")
    options = ["--ends-layer", "places.gpkg", "--ends-layer-name", "depots"]
    assert diameter(write("roads.shp", TOWN), *options) == near(700)


def test_sites_may_be_a_table_of_coordinates():
    table = save("schools.csv", "name;X;Y\n" + "".join("s;{},0;{},0\n".format(*at(x, 5)) for x in (100, 850)))
    assert diameter(write("roads.shp", TOWN), "--ends-layer", table, warns=["no-crs"]) == near(750)


def test_sites_far_from_roads_or_on_an_island_are_warned_of():
    roads = write("roads.shp", [*TOWN, line((0, 900), (10, 900))])
    schools = write("schools.shp", [point(-1100, 0), point(800, 1), point(5, 901)])
    assert diameter(roads, "--ends-layer", schools, warns=["far-ends", "ends-left-out"]) == near(800)


def test_sites_in_another_part_of_the_world_are_refused():
    table = save("schools.csv", "name,x,y\nWest,12.001,57.72\nEast,12.01,57.72\n")
    refused("diameter", write("roads.shp", TOWN), "--ends-layer", table, naming=["schools.csv", "CRS"])


def test_the_remedy_for_misplaced_sites_is_not_an_option_for_the_roads():
    schools = write("schools.geojson", SCHOOLS, crs=None)
    roads = write("roads.shp", TOWN)
    refused("diameter", roads, "--ends-layer", schools, naming=[schools, "with --ends-crs;"])
    refused("reach", roads, "--from", schools, naming=[schools, "with --from-crs;"])
    run("reach", roads, "--from", schools, "--from-crs", 3007)


def test_one_site_is_too_few():
    school = write("schools.shp", SCHOOLS[:1])
    refused("diameter", write("roads.shp", TOWN), "--ends-layer", school, naming=["fewer than two"])


def test_the_largest_part_has_the_most_road_and_all_parts_come_longest_first():
    many_vertices = line(*((x, 800) for x in range(50)))
    roads = write("roads.shp", [many_vertices, line((0, 900), (0, 2900)), *TOWN])
    whole = measure(roads)
    assert column(whole, "diameter") == near([TOWN_DIAMETER])
    assert whole["network"]["largest_share"] == near(2200 / 4249)
    whole = measure(roads, "--components", "all", "-o", "out.gpkg")
    assert (column(whole, "diameter"), column(whole, "component")) == (near([2000, 1700, 49]), [1, 0, 2])
    assert [shape_of(path).Length() for path in rows("out.gpkg", "path")] == near([2000, 1700, 49])
    assert warnings_of(whole) == {}


def test_a_one_way_road_in_another_part_does_not_block_the_separator():
    roads = [(wkt, {"dir": "no"}) for wkt, _ in TOWN] + [line((1000, 400), (1000, 410), dir="yes")]
    options = ["--oneway-field", "dir", "--method", "separator"]
    assert diameter(write("roads.gpkg", roads), *options) == near(TOWN_DIAMETER)
    roads.append(line((1000, 410), (300, 600), dir="yes"))
    refused("diameter", write("loop.gpkg", roads), *options, naming=["two-way"])

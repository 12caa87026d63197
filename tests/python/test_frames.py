"""A GeoDataFrame may stand for any layer, and gives what its file would."""

from decimal import Decimal

import geopandas
import numpy
import pandas
import pytest
import roadspan
from python_support import DISTRICTS, ROADS
from shapely.geometry import LineString, MultiLineString, Point, box

pytestmark = pytest.mark.filterwarnings("ignore::roadspan.ResultWarning")
CRS = "EPSG:3006"


def chain(index=None, **columns):
    """Roads of 100, 200 and 400 m, end to end."""
    lines = [LineString([(start, 0), (2 * start, 0)]) for start in (100, 200, 400)]
    frame = geopandas.GeoDataFrame(columns, geometry=lines, crs=CRS)
    return frame if index is None else frame.set_axis(index, axis=0)


def measure(roads, **options):
    return roadspan.diameter(roads, length="planar", **options)


def test_a_frame_gives_what_its_file_gives_and_is_left_alone():
    roads = geopandas.read_file(ROADS)
    before = roads.copy()
    options = {
        "crossings": "levels",
        "speed_field": "maxspeed",
        "default_speed": 30,
        "oneway_field": "oneway",
    }
    result, expected = roadspan.diameter(roads, **options), roadspan.diameter(ROADS, **options)
    assert result.results == expected.results
    steps = result.layer("steps")
    assert list(steps.source_fid) == list(expected.layer("steps").source_fid)
    assert set(steps.source) == {"roads"}
    assert steps.crs == roads.crs
    assert roads.equals(before)


@pytest.mark.parametrize(
    "index",
    [
        pandas.Index([30, 0, 2**40]),
        pandas.Index([-1, 5, -7]),
        pandas.Index([4, 4, 1]),
        pandas.Index([0.5, 1.5, 2.5]),
        pandas.Index(["c", "a", "b"], name="toll"),
        pandas.MultiIndex.from_tuples([(1, 2, 0), (2, 3, 0), (3, 4, 1)], names=["u", "v", None]),
        pandas.date_range("2020-01-01", periods=3),
    ],
    ids=["sparse", "negative", "repeated", "real", "text", "levels", "dates"],
)
def test_source_fid_is_the_rows_label(index):
    result = measure(chain(index, toll=[1, 2, 4]), cost_field="toll")
    assert result.diameter == 7
    assert list(result.layer("steps").sort_values("cost").source_fid) == list(index)


@pytest.mark.parametrize(
    "speeds",
    [
        [36, numpy.nan, 72],
        pandas.array([36, None, 72], dtype="Int64"),
        pandas.array([36, None, 72], dtype="UInt8"),
        pandas.array([36, None, 72], dtype="Float32"),
        pandas.array(["36", None, "72"], dtype="string"),
        pandas.Categorical([36, None, 72]),
        pandas.Categorical(["36", None, "72"]),
        pandas.Series([36, pandas.NA, 72.0], dtype=object),
        [Decimal(36), None, Decimal(72)],
        [["30", "42"], numpy.nan, "72"],
        [numpy.array([30, 42]), None, 72],
    ],
)
def test_a_null_of_any_kind_stays_null(speeds):
    roads = chain(speed=speeds)
    assert measure(roads, speed_field="speed", default_speed=3.6).diameter == pytest.approx(10 + 200 + 20)
    assert len(roadspan.network(roads, where="speed IS NULL").layer("edges")) == 1


@pytest.mark.parametrize(
    "oneway",
    [[True, False, False], [True, None, False], pandas.array([True, None, False]), [1, numpy.nan, 0]],
)
def test_true_and_false_give_directions(oneway):
    result = roadspan.network(chain(oneway=oneway), oneway_field="oneway", length="planar")
    assert list(result.layer("edges").sort_values("cost").back_cost.isna()) == [True, False, False]
    assert "unknown-oneway" not in [warning.code for warning in result.warnings]


def test_any_columns_will_do():
    roads = chain(fid=["a", "a", "a"], geom=[1, 2, 4], name=list("abc"), NAME=list("def"), empty=[None] * 3)
    roads = roads.assign(centre=roads.centroid, wait=pandas.Timedelta(1), tags=[{"a": 1}, {2}, b"\xff"])
    roads = roads.assign(day=pandas.Timestamp("2020-01-01", tz="UTC"), huge=[2**70, 1, 2])
    roads[7] = 1
    assert measure(roads.rename_geometry("shape"), cost_field="geom").diameter == 7


def test_missing_and_mixed_shapes_are_taken():
    shapes = [None, LineString(), LineString([(0, 0, 1), (3, 0, 9)]), MultiLineString([[(3, 0), (3, 4)]])]
    result = measure(geopandas.GeoSeries(shapes, crs=CRS))
    assert (result.diameter, sorted(result.layer("steps").source_fid)) == (7, [2, 3])


def test_a_frame_without_a_crs_is_measured_in_its_units():
    roads = geopandas.GeoSeries([LineString([(0, 0), (3, 4)])])
    result = roadspan.diameter(roads)
    assert (result.diameter, result.unit) == (5, "units")
    assert measure(roads, crs=chain().crs, bbox=roads.total_bounds).unit == "m"


def test_several_frames_are_one_network():
    roads = chain(["a", "b", "c"])
    steps = measure([roads[:1], roads[1:]]).layer("steps").sort_values("cost")
    assert list(zip(steps.source, steps.source_fid)) == [("roads", "a"), ("roads_2", "b"), ("roads_2", "c")]


def test_places_may_be_a_frame():
    places = geopandas.GeoSeries([Point(150, 1), Point(300, 1), Point(700, 1)], index=list("xyz"), crs=CRS)
    result = measure(chain(), ends_layer=places)
    assert result.diameter == pytest.approx(550)
    assert (
        {result.from_site.source_fid, result.to_site.source_fid}
        == {"x", "z"}
        == set(result.layer("ends").source_fid)
    )
    assert result.from_site.source == "ends_layer"


def test_regions_may_be_a_frame_named_by_its_index():
    regions = geopandas.read_file(DISTRICTS).set_index("name").to_crs(CRS)
    result = roadspan.batch(ROADS, regions=regions)
    assert list(result.layer("regions").region) == list(regions.index)


def test_a_failed_region_warns_and_the_others_arrive():
    regions = geopandas.GeoDataFrame({"name": ["good", "bad"]}, geometry=[box(0, -9, 300, 9), None], crs=CRS)
    with pytest.warns(roadspan.ResultWarning, match='Region "bad" failed: regions: feature 1'):
        result = roadspan.batch(chain(), regions=regions, length="planar")
    assert [row.diameter for row in result.results] == [200, None]


def test_an_error_names_the_frame_and_the_row():
    with pytest.raises(roadspan.Error, match=r"^roads: .*feature 20\b"):
        measure(chain([10, 20, 30], toll=[1, -1, 1]), cost_field="toll")
    with pytest.raises(roadspan.Error, match="^roads: "):
        measure(chain()[:0])
    with pytest.raises(TypeError, match="roads cannot be a DataFrame"):
        measure(pandas.DataFrame({"a": [1]}))


@pytest.mark.parametrize("output", [None, "out.gpkg", "out.shp", "my_out.geojson", "out.fgb"])
def test_layers_are_read_from_any_output(output, monkeypatch, tmp_path):
    result = measure(chain(), output=output, map="picture.svg")
    graph = roadspan.network(chain(), output=output and f"graph_{output}")
    monkeypatch.chdir(tmp_path.parent)
    assert [len(result.layer(name)) for name in ("path", "ends", "steps")] == [1, 2, 3]
    assert [len(graph.layer(name)) for name in ("edges", "nodes")] == [3, 4]
    with pytest.raises(roadspan.Error, match='no layer "edges". It has .*steps'):
        result.layer("edges")

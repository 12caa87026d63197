"""No output of the plugin replaces an input or another output, however either is spelled."""

import os
import shutil
import sqlite3
import zipfile
from contextlib import closing
from pathlib import Path
from urllib.parse import quote

import pytest
from osgeo import gdal
from qgis.core import (
    QgsProcessingContext,
    QgsProcessingException,
    QgsProcessingFeatureSourceDefinition,
    QgsProcessingOutputLayerDefinition,
    QgsProperty,
    QgsVectorLayer,
    QgsVectorLayerJoinInfo,
)
from qgis_support import Feedback, run, write_geojson, write_lines

pytestmark = pytest.mark.usefixtures("use_command", "project")
TEXT = "?type=csv&wktField=WKT&crs=EPSG:3857"


@pytest.fixture(scope="module")
def originals(tmp_path_factory):
    folder = tmp_path_factory.mktemp("originals")
    lines = str(write_lines(folder / "lines.geojson", [[(0, 0), (10, 0)]], names=["a"], crs="EPSG:3857"))
    (folder / "shapes").mkdir()
    for name in ("roads.shp", "keep.gpkg", "keep.v2.gpkg", "info.tab", "shapes/roads.shp"):
        gdal.VectorTranslate(str(folder / name), lines, layerName="roads")
    gdal.VectorTranslate(str(folder / "keep.gpkg"), lines, layerName="second", accessMode="update")
    gdal.VectorTranslate(
        str(folder / "lite.sqlite"), lines, layerName="roads", datasetCreationOptions=["SPATIALITE=YES"]
    )
    gdal.VectorTranslate(str(folder / "walk.gpx"), lines, dstSRS="EPSG:4326")
    with closing(sqlite3.connect(folder / "keep.gpkg")) as database:
        database.executescript(
            "CREATE VIEW seen AS SELECT fid, geom FROM second;"
            "INSERT INTO gpkg_contents (table_name, data_type, srs_id) VALUES ('seen', 'features', 3857);"
            "INSERT INTO gpkg_geometry_columns VALUES ('seen', 'geom', 'LINESTRING', 3857, 0, 0);"
        )
    for name in ("my roads.csv", "table.csv", "table.svg"):
        (folder / name).write_text('WKT,name\n"LINESTRING(0 0,10 0)",a\n')
    shutil.copy(folder / "roads.prj", folder / "table.prj")
    with zipfile.ZipFile(folder / "packed.zip", "w") as archive:
        for part in folder.glob("roads.*"):
            archive.write(part, part.name)
            shutil.copy(part, folder / f"LOUD{part.suffix.upper()}")
    (folder / "over.vrt").write_text(
        '<OGRVRTDataSource><OGRVRTLayer name="roads"><SrcDataSource relativeToVRT="1">roads.shp'
        "</SrcDataSource></OGRVRTLayer></OGRVRTDataSource>"
    )
    return folder


@pytest.fixture
def here(originals, tmp_path, monkeypatch):
    folder = Path(shutil.copytree(originals, tmp_path / "data"))
    monkeypatch.chdir(folder)
    os.symlink("keep.gpkg", "link.gpkg")
    os.link("keep.gpkg", "twin.gpkg")
    os.symlink(".", "same")
    os.symlink("roads.dbf", "part.dbf")
    return folder


def contents(folder):
    return {file: file.read_bytes() for file in folder.iterdir() if file.is_file() and "-" not in file.suffix}


def assert_refused(folder, name="diameter", **parameters):
    before = contents(folder)
    with pytest.raises(QgsProcessingException, match="would be lost"):
        run(name, **parameters)
    assert contents(folder) == before


def table(file, name, provider="ogr"):
    return f"{provider}:dbname='{file}' table=\"{name}\" (geom)"


@pytest.mark.parametrize(
    ("provider", "source", "output"),
    [
        ("delimitedtext", "file://{here}/my%20roads.csv" + TEXT, "my roads.csv"),
        ("delimitedtext", "file:./table.csv" + TEXT, "{here}/table.csv"),
        ("ogr", "keep.gpkg", "keep"),
        ("ogr", "keep.v2.gpkg", "keep.v2"),
        ("ogr", "{here}/keep.gpkg|layername=second", "shapes/../keep.gpkg"),
        ("ogr", "keep.gpkg", "ogr:keep.gpkg"),
        ("ogr", "keep.gpkg", "OGR:keep.gpkg"),
        ("ogr", "keep.gpkg", "ogr:dbname='keep.gpkg'"),
        ("ogr", "keep.gpkg", table("keep", "new")),
        ("ogr", "keep.gpkg", table("keep.gpkg", "roads")),
        ("ogr", "keep.gpkg", table("link.gpkg", "ROADS")),
        ("ogr", "keep.gpkg", "keep.gpkg|layername=roads"),
        ("ogr", "keep.gpkg", "ogr://dbname='keep.gpkg' table=\"roads\" (geom)"),
        ("ogr", "keep.gpkg|layerid=1", table("keep.gpkg", "second")),
        ("ogr", "keep.gpkg|layername=second|subset=fid > 0", table("keep.gpkg", "second")),
        ("ogr", "keep.gpkg|layername=roads|subset=SELECT * FROM second", table("keep.gpkg", "second")),
        ("ogr", "keep.gpkg|layername=seen", table("keep.gpkg", "second")),
        ("ogr", "GPKG:{here}/keep.gpkg:roads", "keep.gpkg"),
        ("ogr", "keep.gpkg", "link.gpkg"),
        ("ogr", "link.gpkg", "keep.gpkg"),
        ("ogr", "keep.gpkg", "twin.gpkg"),
        ("ogr", "keep.gpkg", "same/keep.gpkg"),
        ("ogr", "roads.shp", "roads.dbf"),
        ("ogr", "roads.shp", "part.shp"),
        ("ogr", "roads.shp", "Roads.shp"),
        ("ogr", "roads.shp", "road[s].shp"),
        ("ogr", "roads.shp", table("roads.shp", "new")),
        ("ogr", "LOUD.SHP", "LOUD.shp"),
        ("ogr", "table.csv", "table.shp"),
        ("ogr", "info.tab", "info.tab"),
        ("ogr", "shapes|layername=roads", "shapes/roads.shp"),
        ("ogr", "over.vrt", "roads.shp"),
        ("ogr", "/vsizip/{here}/packed.zip/roads.shp", "/vsizip/packed.zip/roads.shp"),
        ("ogr", "packed.zip", "/vsizip/{here}/packed.zip/new.geojson"),
        ("spatialite", "dbname='lite.sqlite' table=\"roads\" (geometry)", "lite.sqlite"),
        ("spatialite", "dbname='lite.sqlite' table=\"roads\" (geometry)", table("lite.sqlite", "roads")),
        ("ogr", "lite.sqlite", table("lite.sqlite", "roads", "spatialite")),
        ("gpx", "walk.gpx?type=route", "walk.gpx"),
        ("virtual", f"?layer=ogr:{quote('./roads.shp', safe='')}:r", "roads.shp"),
    ],
)
def test_an_output_may_not_replace_its_input(here, provider, source, output):
    layer = QgsVectorLayer(source.format(here=here), "roads", provider)
    assert layer.isValid()
    assert_refused(here, INPUT=layer, OUTPUT=output.format(here=here))


def test_a_parameter_may_be_wrapped_in_any_way(here, project):
    layer = project.addMapLayer(QgsVectorLayer("keep.gpkg", "streets"))
    computed = QgsProperty.fromExpression("'ke' || 'ep.gpkg'")
    wrapped = [computed, QgsProperty.fromValue("keep.gpkg")]
    for source in ("keep.gpkg", layer.id(), "streets", *wrapped):
        assert_refused(here, INPUT=source, OUTPUT="keep")
        assert_refused(here, INPUT=QgsProcessingFeatureSourceDefinition(source, False, 1), OUTPUT="keep")
    for output in wrapped:
        assert_refused(here, INPUT=layer, OUTPUT_STEPS=output)
        assert_refused(here, INPUT=layer, OUTPUT_STEPS=QgsProcessingOutputLayerDefinition(output))


def test_a_run_that_skips_the_dialogs_check_is_refused_too(here, qgis_app):
    algorithm = qgis_app.processingRegistry().createAlgorithmById("roadspan:diameter")
    feedback = Feedback()
    assert not algorithm.run({"INPUT": "keep.gpkg", "OUTPUT": "keep"}, QgsProcessingContext(), feedback)[1]
    assert "would be lost" in feedback.errors[0]


def test_layers_that_an_input_queries_or_joins_are_inputs(here, project):
    roads = project.addMapLayer(QgsVectorLayer("roads.shp", "streets"))
    assert_refused(
        here, INPUT=QgsVectorLayer("?query=SELECT * FROM streets", "all", "virtual"), OUTPUT="roads.shp"
    )
    join = QgsVectorLayerJoinInfo()
    join.setJoinLayer(project.addMapLayer(QgsVectorLayer("my roads.csv", "speeds")))
    join.setJoinFieldName("name")
    join.setTargetFieldName("name")
    assert roads.addJoin(join)
    assert_refused(here, INPUT=roads, OUTPUT="my roads.csv")


def test_places_and_regions_are_inputs(here):
    write_geojson(here / "zones.geojson", "Polygon", [[[(0, 0), (1, 0), (1, 1), (0, 0)]]])
    assert_refused(here, INPUT="roads.shp", ENDS_LAYER="zones.geojson", OUTPUT_ENDS="zones.geojson")
    assert_refused(here, "batch", INPUT="roads.shp", REGIONS="zones.geojson", OUTPUT_REGIONS="zones.geojson")


def test_the_picture_may_not_replace_an_input(here):
    layer = QgsVectorLayer(f"file://{here}/table.svg{TEXT}", "roads", "delimitedtext")
    assert_refused(here, INPUT=layer, OUTPUT_MAP="table.svg")


@pytest.mark.parametrize(
    ("first", "second"),
    [
        ("new.gpkg", "new"),
        ("new.gpkg", "same/new.gpkg"),
        ("new.shp", "new.dbf"),
        ("new.shp", "NEW.shp"),
        (table("new.gpkg", "a"), "new.gpkg"),
        (table("new.gpkg", "a"), table("new.gpkg", "A")),
    ],
)
def test_an_output_may_not_replace_another(here, first, second):
    assert_refused(here, INPUT="roads.shp", OUTPUT=first, OUTPUT_ENDS=second)


def test_letter_case_counts_only_where_the_file_system_heeds_it(here, monkeypatch):
    from roadspan.toolbox import storage

    assert storage.ignores_case(here / "new.gpkg") == (here / "KEEP.GPKG").exists()
    monkeypatch.setattr(storage, "ignores_case", lambda path: True)
    assert_refused(here, INPUT="keep.gpkg", OUTPUT="KEEP.gpkg")
    assert_refused(here, INPUT="keep.gpkg", OUTPUT="new.gpkg", OUTPUT_ENDS="New.gpkg")


def test_a_table_on_a_server_is_known_by_its_name(plugin):
    from roadspan.toolbox import storage

    (roads,) = storage.read_from_source("postgres", "dbname='gis' key='id' table=\"public\".\"roads\" (geom)")
    for name, clashes in (("roads", True), ("path", False)):
        (output,) = storage.written_to(f"postgis:dbname='gis' table=\"{name}\" (geom)")
        assert roads.overlaps(output) == clashes


@pytest.mark.parametrize("source", ["keep.gpkg", "keep.gpkg|layername=seen", "lite.sqlite"])
def test_new_tables_may_join_the_input_in_its_database(here, source):
    file = source.partition("|")[0]
    for _ in range(2):
        run("diameter", INPUT=source, OUTPUT=table(file, "route"), OUTPUT_ENDS=table(file, "ends"))
    counts = [
        QgsVectorLayer(f"{file}|layername={name}").featureCount() for name in ("roads", "route", "ends")
    ]
    assert counts == [1, 1, 2]


@pytest.mark.parametrize(
    ("source", "output"),
    [
        ("roads.shp", "roads.gpkg"),
        ("my roads.csv", "my roads.shp"),
        ("shapes|layername=roads", "shapes/new.shp"),
    ],
)
def test_an_output_may_lie_beside_its_input(here, source, output):
    before = contents(here)
    assert QgsVectorLayer(run("diameter", INPUT=source, OUTPUT=output)["OUTPUT"]).featureCount() == 1
    assert before.items() <= contents(here).items()
    assert not Path(source).with_suffix(".qml").exists()


def test_no_style_is_written_through_a_link(here):
    os.symlink("missing.gpkg", "new.qml")
    run("diameter", INPUT="roads.shp", OUTPUT="new.shp")
    assert not (here / "missing.gpkg").exists()


def test_a_style_of_the_users_own_is_kept(chain, tmp_path):
    (tmp_path / "saved.qml").write_text("<qgis/>")
    run("diameter", INPUT=chain, OUTPUT=str(tmp_path / "saved.shp"))
    assert (tmp_path / "saved.qml").read_text() == "<qgis/>"


def test_no_style_is_saved_that_a_namesake_would_share(chain, tmp_path):
    (tmp_path / "roads.geojson").write_text("{}")
    run("diameter", INPUT=chain, OUTPUT=str(tmp_path / "roads.shp"))
    assert (tmp_path / "roads.shp").exists()
    assert not (tmp_path / "roads.qml").exists()

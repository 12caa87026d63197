"""The Processing provider, as installed from the built zip."""

import os
import subprocess
import zipfile
from pathlib import Path

import pytest
from qgis.core import (
    QgsCoordinateReferenceSystem,
    QgsField,
    QgsGeometry,
    QgsProcessingContext,
    QgsProcessingException,
    QgsProcessingFeatureSourceDefinition,
    QgsProcessingModelAlgorithm,
    QgsProcessingModelChildAlgorithm,
    QgsProcessingModelChildParameterSource,
    QgsVectorLayer,
)
from qgis.PyQt.QtCore import QVariant
from qgis_support import (
    DISTRICTS,
    PLANAR,
    ROADS,
    ROADSPAN,
    ROUTE,
    SHADES,
    ZIP,
    Feedback,
    column,
    fake_command,
    feature_of,
    measure,
    memory_layer,
    run,
)

pytestmark = pytest.mark.usefixtures("use_command", "project")


def test_the_zip_has_the_commands_version_an_icon_and_the_licence():
    from qgis.utils import pluginMetadata

    version = subprocess.check_output([ROADSPAN, "--version"], text=True).split()[1]
    assert pluginMetadata("roadspan", "version") == version
    assert pluginMetadata("roadspan", "hasProcessingProvider") == "yes"
    with zipfile.ZipFile(ZIP) as archive:
        names = archive.namelist()
    assert {"roadspan/LICENSE", "roadspan/" + pluginMetadata("roadspan", "icon")} <= set(names)
    assert all(name.startswith("roadspan/") for name in names)


def test_diameter_agrees_with_the_command(roadspan, tmp_path):
    feedback = Feedback()
    results = run(
        "diameter", feedback, INPUT=str(ROADS), OUTPUT_STEPS="memory:", OUTPUT_MAP=str(tmp_path / "a.png")
    )
    expected = roadspan("diameter", ROADS, "-o", "out.gpkg", "--map", "b.png")["results"][0]
    assert (results["DIAMETER"], results["UPPER"], results["UNIT"]) == (
        expected["diameter"],
        expected["upper"],
        "m",
    )
    steps = QgsVectorLayer(f"{tmp_path}/out.gpkg|layername=steps")
    assert column(results["OUTPUT_STEPS"], "source_fid") == column(steps, "source_fid")
    assert (tmp_path / "a.png").read_bytes() == (tmp_path / "b.png").read_bytes()
    assert feedback.progresses == sorted(feedback.progresses)
    assert len({progress for progress in feedback.progresses if 20 < progress < 90}) > 5
    assert any('--crossings is "Where lines join"' in warning for warning in feedback.warnings)


def test_options_reach_the_command(roadspan):
    results = run(
        "diameter",
        INPUT=str(ROADS),
        CROSSINGS=1,
        SPEED_FIELD="maxspeed",
        DEFAULT_SPEED=20,
        SPEED_UNIT=1,
        ONEWAY_FIELD="oneway",
        EPSILON=0,
        SNAP=2.5,
        ENDS=1,
        METHOD=1,
        THREADS=1,
        MAX_CROSSINGS=10**8,
    )
    options = (
        "--crossings=levels --speed-field=maxspeed --default-speed=20 --speed-unit=mph --oneway-field=oneway "
        "--epsilon=0 --snap=2.5 --ends=junctions"
    )
    expected = roadspan("diameter", ROADS, *options.split())["results"][0]
    assert (results["DIAMETER"], results["UPPER"], results["UNIT"]) == (
        expected["diameter"],
        expected["upper"],
        "s",
    )


@pytest.mark.parametrize("name", ["diameter", "batch", "network"])
def test_every_flag_and_choice_is_one_that_the_command_has(qgis_app, name):
    algorithm = qgis_app.processingRegistry().algorithmById(f"roadspan:{name}")
    usage = subprocess.check_output([ROADSPAN, name, "--help"], text=True)
    assert algorithm.shortHelpString()
    for item in algorithm.inputs:
        words = "|".join(word for word, _ in getattr(item, "choices", ()))
        assert f"{item.flag} {words}" in usage


def test_batch_agrees_with_the_command(roadspan):
    results = run("batch", INPUT=str(ROADS), REGIONS=str(DISTRICTS), BOUNDARY=1, OUTPUT_REGIONS="memory:")
    rows = roadspan("batch", ROADS, "--regions", DISTRICTS, "--boundary=open", "-o", "out.gpkg")["results"]
    for field in ("region", "diameter"):
        assert column(results["OUTPUT_REGIONS"], field) == [row[field] for row in rows]
    assert results["DIAMETER"] == max(row["diameter"] for row in rows)
    assert (results["MEASURED_COUNT"], results["OUTPUT"].featureCount()) == (6, 6)


def test_batch_groups_by_a_field_or_by_polygons(chain):
    results = run("batch", INPUT=chain, GROUP_FIELD="name", LENGTH=PLANAR)
    assert column(results["OUTPUT"], "diameter") == [100, 200, 400, 800]
    with pytest.raises(QgsProcessingException, match="either a layer of regions or a field"):
        run("batch", INPUT=chain)


def test_a_failed_region_is_logged_and_the_others_arrive(chain):
    regions = memory_layer(
        "Polygon?crs=EPSG:3857&field=code:string",
        ("POLYGON((0 -9,300 -9,300 9,0 9,0 -9))", "good"),
        ("", "shapeless"),
        ("POLYGON((0 50,9 50,9 59,0 50))", "empty"),
        name="my regions",
    )
    feedback = Feedback()
    results = run("batch", feedback, INPUT=chain, REGIONS=regions, REGION_FIELD="code", LENGTH=PLANAR)
    assert [results[name] for name in ("MEASURED_COUNT", "FAILED_COUNT", "EMPTY_COUNT", "DIAMETER")] == [
        1,
        1,
        1,
        200,
    ]
    assert feedback.errors[0].startswith('Region "shapeless" failed: my regions: feature 2')


def test_network_agrees_with_the_command(roadspan):
    results = run("network", INPUT=str(ROADS), OUTPUT_NODES="memory:", OUTPUT_GAPS="memory:")
    expected = roadspan("network", ROADS, "-o", "out.gpkg")["network"]
    assert (
        results["COMPONENT_COUNT"]
        == expected["components"]
        == len(set(column(results["OUTPUT"], "component")))
    )
    assert results["GAP_COUNT"] == expected["gaps"] == results["OUTPUT_GAPS"].featureCount()
    assert results["OUTPUT_NODES"].featureCount() == expected["vertices"]
    assert results["LARGEST_SHARE"] == expected["largest_share"]


def test_a_filter_is_heeded(chain):
    assert chain.setSubsetString("name IN ('c', 'd')")
    assert measure(chain) == (1200, [2, 3])


def test_selected_features_only(chain):
    chain.selectByIds([1, 2])
    assert measure(QgsProcessingFeatureSourceDefinition(chain.id(), True)) == (600, [1, 2])


def test_unsaved_edits_count(chain):
    chain.startEditing()
    chain.deleteFeature(3)
    chain.changeGeometry(0, QgsGeometry.fromWkt("LINESTRING(150 0,200 0)"))
    chain.addFeature(feature_of(chain, "LINESTRING(800 0,800 7)"))
    (new_id,) = chain.editBuffer().addedFeatures()
    assert measure(chain) == (657, [new_id, 0, 1, 2])
    chain.rollBack()


def test_a_crs_assigned_in_qgis_counts(chain):
    feet = QgsCoordinateReferenceSystem("EPSG:2222")
    chain.setCrs(feet)
    results = run("diameter", INPUT=chain, LENGTH=PLANAR)
    assert results["DIAMETER"] == pytest.approx(1500 * 0.3048)
    assert results["OUTPUT"].crs() == feet


def test_a_layer_without_a_crs_is_measured_in_its_units(chain):
    chain.setCrs(QgsCoordinateReferenceSystem())
    results = run("diameter", INPUT=chain)
    assert (results["DIAMETER"], results["UNIT"]) == (1500, "units")


@pytest.mark.parametrize("field", ["fid", "geom", "--help", "a b & $(c) 'ö'"])
def test_any_names_of_layers_and_fields_will_do(field):
    name = "../<b>-x</b> ö|y"
    rows = [("LINESTRING(0 0,1 0)", 5), ("LINESTRING(1 0,2 0)", 5)]
    layer = memory_layer("LineString?crs=EPSG:3857&field=cost:integer", *rows, name=name)
    layer.dataProvider().renameAttributes({0: field})
    layer.updateFields()
    results = run("diameter", INPUT=layer, COST_FIELD=field, OUTPUT_STEPS="memory:")
    assert results["DIAMETER"] == 10
    assert column(results["OUTPUT_STEPS"], "source") == [name, name]
    assert sorted(column(results["OUTPUT_STEPS"], "source_fid")) == [1, 2]


def test_curves_heights_and_missing_shapes_are_taken():
    rows = [("CIRCULARSTRING Z(0 0 1,100 100 50,200 0 9)",), ("",)]
    layer = memory_layer("CompoundCurveZ?crs=EPSG:3857", *rows)
    assert measure(layer) == (pytest.approx(314.159, abs=0.01), [1])


def test_a_virtual_field_can_be_the_cost(chain):
    chain.addExpressionField("$id + 1", QgsField("toll", QVariant.Double))
    assert measure(chain, COST_FIELD="toll")[0] == 10


def test_two_level_fields_hold_for_the_two_ends():
    rows = [("LINESTRING(0 0,30 0)", 0, 1), ("LINESTRING(30 0,50 0)", 1, 0), ("LINESTRING(30 0,30 40)", 0, 0)]
    layer = memory_layer("LineString?crs=EPSG:3857&field=start:integer&field=end:integer", *rows)
    assert measure(layer, CROSSINGS=1, LEVEL_FIELD="start", END_LEVEL_FIELD="end") == (50, [1, 2])


def test_a_layer_of_places_gives_the_ends(chain):
    rows = [("POINT(250 5)", "school"), ("POINT(300 5)", "shop"), ("POINT(900 5)", "depot")]
    places = memory_layer("Point?crs=EPSG:3857&field=name:string", *rows)
    results = run("diameter", INPUT=chain, ENDS_LAYER=places, LENGTH=PLANAR, OUTPUT_ENDS="memory:")
    assert results["DIAMETER"] == pytest.approx(650)
    ends = {end["name"]: end["source_fid"] for end in results["OUTPUT_ENDS"].getFeatures()}
    assert ends == {"school": 1, "depot": 3}


def test_results_load_styled_with_the_regions_beneath(chain, project):
    import processing

    outputs = dict.fromkeys(["OUTPUT", "OUTPUT_ENDS", "OUTPUT_REGIONS"], "TEMPORARY_OUTPUT")
    processing.runAndLoadResults("roadspan:batch", {"INPUT": chain, "GROUP_FIELD": "name", **outputs})
    ends, path, regions, _ = [node.layer() for node in project.layerTreeRoot().findLayers()]
    assert [layer.name() for layer in (ends, path, regions)] == ["Ends", "Path", "Regions by diameter"]
    assert ends.labelsEnabled()
    assert path.renderer().symbol().symbolLayers()[-1].color().name() == ROUTE
    assert regions.renderer().legendSymbolItems()[0].symbol().color().name() == SHADES[0]


@pytest.mark.parametrize("extension", ["gpkg", "shp"])
def test_a_saved_result_opens_styled_later(chain, tmp_path, extension):
    file = run("diameter", INPUT=chain, OUTPUT=str(tmp_path / f"saved.{extension}"))["OUTPUT"]
    layer = QgsVectorLayer(file)
    assert layer.featureCount() == 1
    assert layer.renderer().symbol().symbolLayers()[-1].color().name() == ROUTE


def test_a_list_of_speeds_is_read_as_a_list(tmp_path):
    roads = tmp_path / "lists.geojson"
    roads.write_text(
        '{"type": "Feature", "properties": {"speed": ["30", "50"]},'
        ' "geometry": {"type": "LineString", "coordinates": [[10, 50], [10.01, 50]]}}'
    )
    result = run("diameter", INPUT=str(roads), SPEED_FIELD="speed")
    assert result["DIAMETER"] == pytest.approx(column(result["OUTPUT"], "length")[0] / (40 / 3.6))


def test_the_diameter_feeds_the_next_step_of_a_model(chain):
    source = QgsProcessingModelChildParameterSource
    model = QgsProcessingModelAlgorithm("model")
    steps = {
        "first": {"LENGTH": source.fromStaticValue(PLANAR)},
        "second": {
            "LENGTH": source.fromStaticValue(PLANAR),
            "DEFAULT_SPEED": source.fromChildOutput("first", "DIAMETER"),
        },
    }
    for name, parameters in steps.items():
        child = QgsProcessingModelChildAlgorithm("roadspan:diameter")
        child.setChildId(name)
        for key, value in {"INPUT": source.fromStaticValue(chain.source()), **parameters}.items():
            child.addParameterSources(key, [value])
        model.addChildAlgorithm(child)
    results, succeeded = model.run({}, QgsProcessingContext(), Feedback())
    assert succeeded
    # 1500 m at 1500 km/h.
    assert results["CHILD_RESULTS"]["second"]["DIAMETER"] == pytest.approx(3.6)


def test_an_error_names_the_users_layer_and_feature():
    layer = memory_layer("LineString?crs=EPSG:3857&field=toll:double", ("LINESTRING(0 0,1 0)", -4))
    with pytest.raises(QgsProcessingException, match=r"^my roads: .*feature 1"):
        run("diameter", INPUT=layer, COST_FIELD="toll")


@pytest.mark.parametrize("prelude", ["", "trap '' TERM;"], ids=["willing", "stubborn"])
def test_cancel_ends_the_process(chain, use_command, tmp_path, prelude):
    script = f"{prelude} echo $$ > '{tmp_path}/pid'; echo 'progress: solve 0%' >&2; exec sleep 3000"
    use_command(fake_command(tmp_path, script))
    feedback = Feedback()
    feedback.progressChanged.connect(lambda progress: progress >= 50 and feedback.cancel())
    assert run("diameter", feedback, INPUT=chain) == {}
    with pytest.raises(ProcessLookupError):
        os.kill(int((tmp_path / "pid").read_text()), 0)


def test_cancelling_a_real_search_leaves_nothing(tmp_path):
    from qgis.core import QgsProcessingUtils

    before = set(Path(QgsProcessingUtils.tempFolder()).iterdir())
    feedback = Feedback()
    feedback.progressChanged.connect(lambda progress: progress >= 50 and feedback.cancel())
    outputs = {"OUTPUT": str(tmp_path / "out.gpkg"), "OUTPUT_MAP": str(tmp_path / "map.png")}
    assert run("diameter", feedback, INPUT=str(ROADS), METHOD=3, THREADS=1, **outputs) == {}
    assert max(feedback.progresses) < 80
    assert list(tmp_path.iterdir()) == []
    assert set(Path(QgsProcessingUtils.tempFolder()).iterdir()) == before


def test_the_command_is_found_on_the_path(chain, use_command, monkeypatch, tmp_path):
    use_command("")
    monkeypatch.setenv("PATH", str(tmp_path))
    with pytest.raises(
        QgsProcessingException, match="not found on the PATH.*make install.*Providers > roadspan"
    ):
        measure(chain)
    (tmp_path / "roadspan").symlink_to(ROADSPAN)
    assert measure(chain)[0] == 1500


@pytest.mark.parametrize(
    ("version", "message"),
    [
        ("roadspan 0.0.9", "too old.*make install.*Providers > roadspan"),
        ("something else", "no working roadspan.*make install"),
        ("roadspan 99.0.0", "stopped with status -9"),
    ],
)
def test_a_command_that_will_not_do_is_explained(chain, use_command, tmp_path, version, message):
    use_command(fake_command(tmp_path, "kill -9 $$", version))
    with pytest.raises(QgsProcessingException, match=message):
        measure(chain)

"""Overture's rules reach the command whole, also in a copy of the layer."""

import json

import pytest
from qgis.core import QgsVectorLayer
from qgis_support import run

pytestmark = pytest.mark.usefixtures("use_command", "project")


def test_a_filtered_layer_keeps_its_rules(tmp_path):
    limit = {"max_speed": {"value": 36, "unit": "km/h"}, "when": None, "between": None}
    properties = {"subtype": "road", "class": "primary", "speed_limits": [limit]}
    properties["connectors"] = [{"connector_id": "a", "at": 0}, {"connector_id": "b", "at": 1}]
    line = {"type": "LineString", "coordinates": [[0, 1], [0.0089845, 1]]}
    features = [{"type": "Feature", "properties": properties, "geometry": line}]
    path = tmp_path / "segments.geojson"
    path.write_text(json.dumps({"type": "FeatureCollection", "features": features}))
    layer = QgsVectorLayer(str(path), "segments", "ogr")
    assert layer.setSubsetString("subtype = 'road'")
    assert run("diameter", INPUT=layer, PROFILE=1)["DIAMETER"] == pytest.approx(100, abs=0.01)

"""Writes the tests' inputs and reads roadspan's outputs, through GDAL.

Drawings are in metres from a point on the central meridian of a CRS whose scale there is 1. Within a few
kilometres, lengths on the ellipsoid equal those of the drawing to a part in a million.
"""

import json
import os
from pathlib import Path

from osgeo import gdal, ogr, osr

gdal.UseExceptions()
ogr.UseExceptions()

GRID = 3007
EAST, NORTH = 150_000, 6_400_000
DRIVERS = {
    ".shp": "ESRI Shapefile",
    ".gpkg": "GPKG",
    ".geojson": "GeoJSON",
    ".geojsonl": "GeoJSONSeq",
    ".fgb": "FlatGeobuf",
    ".gdb": "OpenFileGDB",
    ".gml": "GML",
    ".kml": "LIBKML",
    ".kmz": "LIBKML",
    ".tab": "MapInfo File",
    ".mif": "MapInfo File",
    ".sqlite": "SQLite",
    ".parquet": "Parquet",
}
FIELD_TYPES = {int: ogr.OFTInteger, float: ogr.OFTReal, str: ogr.OFTString}


def at(x, y):
    return (EAST + x, NORTH + y)


def coordinates(points):
    return ", ".join(f"{EAST + x!r} {NORTH + y!r}" for x, y in points)


def line(*points, **fields):
    return f"LINESTRING ({coordinates(points)})", fields


def point(x, y, **fields):
    return f"POINT ({coordinates([(x, y)])})", fields


def ring(*points):
    return f"({coordinates([*points, points[0]])})"


def square(west, south, east, north):
    return ring((west, south), (east, south), (east, north), (west, north))


def box(west, south, east, north, **fields):
    return f"POLYGON ({square(west, south, east, north)})", fields


# The longest trip runs down Cross, along Main and up Spur. Cross and Main share no vertex.
TOWN = [
    line((0, 0), (1000, 0), name="Main", speed=36, lanes=4),
    line((300, -200), (300, 600), name="Cross", speed=18, lanes=2),
    line((1000, 0), (1000, 400), name="Spur", speed=72, lanes=1),
]
TOWN_DIAMETER = 600 + 700 + 400
TOWN_SECONDS = 600 / 5 + 700 / 10 + 400 / 20


def reference(code):
    crs = osr.SpatialReference()
    crs.ImportFromEPSG(code)
    crs.SetAxisMappingStrategy(osr.OAMS_TRADITIONAL_GIS_ORDER)
    return crs


def write(path, features, crs=GRID, to=None, layer=None, options=()):
    """Writes (WKT, fields) pairs that are in `crs`, reprojected if `to` is given. Adds to a GeoPackage."""
    path = Path(path)
    path.parent.mkdir(parents=True, exist_ok=True)
    driver = ogr.GetDriverByName(DRIVERS[path.suffix])
    spatialite = ["SPATIALITE=YES"] if path.suffix == ".sqlite" else []
    dataset = ogr.Open(str(path), 1) if path.exists() else driver.CreateDataSource(str(path), spatialite)
    kind = ogr.wkbMultiLineString if path.suffix == ".gdb" else ogr.wkbUnknown
    table = dataset.CreateLayer(layer or path.stem, crs and reference(to or crs), kind, list(options))
    types = {name: type(value) for _, fields in features for name, value in fields.items()}
    for name, python_type in types.items():
        table.CreateField(ogr.FieldDefn(name, FIELD_TYPES[python_type]))
    transformation = to and osr.CoordinateTransformation(reference(crs), reference(to))
    table.StartTransaction()
    for wkt, fields in features:
        feature = ogr.Feature(table.GetLayerDefn())
        if wkt:
            geometry = ogr.CreateGeometryFromWkt(wkt)
            if transformation:
                geometry.Transform(transformation)
            feature.SetGeometry(geometry)
        for name, value in fields.items():
            feature.SetField(name, value)
        table.CreateFeature(feature)
    table.CommitTransaction()
    return str(path)


def geojson_text(*geometries):
    features = [{"type": "Feature", "properties": {}, "geometry": geometry} for geometry in geometries]
    return json.dumps({"type": "FeatureCollection", "features": features})


def csv_text(features, separator=",", newline="\n"):
    names = list(features[0][1])
    rows = [["WKT", *names]]
    rows += [[f'"{wkt}"', *(str(fields[name]) for name in names)] for wkt, fields in features]
    return "".join(separator.join(row) + newline for row in rows)


def save(path, content):
    Path(path).parent.mkdir(parents=True, exist_ok=True)
    Path(path).write_bytes(content.encode() if isinstance(content, str) else content)
    return path


def open_layer(path, name):
    """The dataset must outlive the layer."""
    path = Path(path)
    if path.suffix == ".gpkg":
        dataset = ogr.Open(str(path))
        return dataset, dataset.GetLayerByName(name)
    dataset = ogr.Open(str(path if name in ("path", "edges") else path.with_stem(f"{path.stem}_{name}")))
    return dataset, dataset.GetLayer(0)


def rows(path, name):
    """The features of an output layer as dictionaries, with their geometry as `wkt`."""
    _dataset, layer = open_layer(path, name)
    return [
        {**feature.items(), "wkt": feature.geometry() and feature.geometry().ExportToIsoWkt()}
        for feature in layer
    ]


def shape_of(row):
    return ogr.CreateGeometryFromWkt(row["wkt"])


def crs_of(path, name):
    _dataset, layer = open_layer(path, name)
    return layer.GetSpatialRef().Clone()


def layer_names(path):
    dataset = ogr.Open(str(path))
    return {layer.GetName() for layer in dataset}


def batch_layers(path):
    return {name: rows(path, name) for name in ("path", "ends", "steps", "regions")}


def folder_contents():
    """Every file and folder below the current one, hidden ones included."""
    return {path: path.is_file() and path.read_bytes() for path in Path().rglob("*")}


def names_here():
    return set(os.listdir())

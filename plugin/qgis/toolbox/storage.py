"""Where a layer or a destination really lies, however QGIS spells it, so that no output replaces an input."""

from __future__ import annotations

import os
import re
import sqlite3
import tempfile
from collections.abc import Iterator
from contextlib import closing
from dataclasses import dataclass
from fnmatch import fnmatchcase
from pathlib import Path
from typing import Any

from osgeo import gdal
from qgis.core import (
    QgsDataSourceUri,
    QgsProcessingContext,
    QgsProcessingUtils,
    QgsProviderRegistry,
    QgsVectorFileWriter,
    QgsVectorLayer,
    QgsVirtualLayerDefinition,
)
from qgis.PyQt.QtCore import QUrl

DATABASES = (".gpkg", ".sqlite", ".db", ".spatialite")
SHAPEFILE = (".shp", ".shx", ".dbf", ".prj", ".qpj", ".cpg", ".qix", ".sbn", ".sbx")
MAPINFO = (".tab", ".dat", ".map", ".id", ".ind")
# The extensions of all the files that make up a layer, by that of the file that is named.
PARTS = {
    **dict.fromkeys((".shp", ".shx", ".dbf"), SHAPEFILE),
    **dict.fromkeys((".mif", ".mid"), (".mif", ".mid")),
    ".tab": MAPINFO,
    ".csv": (".csv", ".csvt", ".prj"),
    ".gml": (".gml", ".xsd", ".gfs"),
}


@dataclass(frozen=True)
class Store:
    """A file or a database server's address, and the table in it. No table stands for the whole."""

    container: Path | str
    table: str = ""

    def overlaps(self, other: Store) -> bool:
        if self.table and other.table and self.table.casefold() != other.table.casefold():
            return False
        if isinstance(self.container, Path) and isinstance(other.container, Path):
            return same_file(self.container, other.container)
        return self.container == other.container

    def __str__(self) -> str:
        return f'The table "{self.table}" of {self.container}' if self.table else str(self.container)


def ignores_case(path: Path) -> bool:
    folder = next(folder for folder in path.parents if folder.is_dir())
    try:
        with tempfile.NamedTemporaryFile(prefix=".roadspan", dir=folder) as probe:
            return (folder / Path(probe.name).name.upper()).exists()
    except OSError:
        return True


def same_file(first: Path, second: Path) -> bool:
    """Also of files that are yet to be written."""
    # Some network drives give every file the number 0.
    if os.path.exists(first) and os.path.exists(second) and first.stat().st_ino:
        return first.samefile(second)
    one, other = os.path.realpath(first), os.path.realpath(second)
    return one == other or (one.casefold() == other.casefold() and ignores_case(Path(one)))


def with_parts(file: Path) -> list[Store]:
    """In any letter case, and with the name as a pattern too: that is how QGIS clears a shapefile away."""
    suffixes = PARTS.get(file.suffix.lower(), ())
    stem = file.stem.casefold()
    files = [file, *(file.with_name(name + suffix) for name in (file.stem, stem) for suffix in suffixes)]
    if suffixes and file.parent.is_dir():
        files += [
            other
            for other in file.parent.iterdir()
            if other.suffix.lower() in suffixes
            and (other.stem.casefold() == stem or fnmatchcase(other.stem.casefold(), stem))
        ]
    return [Store(path) for path in files]


def on_disk(name: str) -> Path:
    """The archive, for a name such as /vsizip/roads.zip/roads.shp."""
    inner = re.sub(r"^(/vsi\w+/\{?)+", "", name)
    if inner == name:
        return Path(name)
    path = Path(inner.partition("}")[0])
    return next((archive for archive in path.parents if archive.is_file()), path)


def on_server(provider: str, source: str) -> Store:
    uri = QgsDataSourceUri(source)
    # The host is left out, since one server goes by many names.
    return Store(
        f"the {provider} database {uri.database() or uri.service()}, schema {uri.schema() or 'public'}",
        uri.table(),
    )


def uri_parts(provider: str, source: str) -> dict[str, Any]:
    """Those that are set."""
    parts = QgsProviderRegistry.instance().decodeUri(provider, source)
    return {key: value for key, value in parts.items() if value}


def table_of(parts: dict[str, Any]) -> str:
    """The name of an OGR layer, which a source may give by its number, or not at all."""
    if "layerName" in parts:
        return parts["layerName"]
    dataset = gdal.OpenEx(parts["path"], gdal.OF_VECTOR)
    layer = dataset and dataset.GetLayer(parts.get("layerId", 0))
    return "" if layer is None else layer.GetName()


def tables_behind(file: Path, table: str, query: str) -> set[str]:
    """The table, and those that its filter or its definition as a view names."""
    try:
        with closing(sqlite3.connect(f"{file.resolve().as_uri()}?mode=ro", uri=True)) as database:
            listing = (
                "SELECT lower(name), type, lower(sql) FROM sqlite_master WHERE type IN ('table', 'view')"
            )
            rows = database.execute(listing).fetchall()
    except sqlite3.Error:
        return {""}
    views = {name: sql for name, kind, sql in rows if kind == "view"}
    tables = {table}
    queries = [query.lower(), views.get(table.lower(), "")]
    while queries:
        sources = queries.pop().partition("from")[2]
        named = {name for name, _, _ in rows if re.search(rf"(?<!\w){re.escape(name)}(?!\w)", sources)}
        queries += [views.get(name, "") for name in named - tables]
        tables |= named
    return tables


def read_from_source(provider: str, source: str) -> list[Store]:
    if provider == "virtual":
        definition = QgsVirtualLayerDefinition.fromUrl(QUrl.fromEncoded(source.encode()))
        embedded = [layer for layer in definition.sourceLayers() if not layer.isReferenced()]
        return [store for layer in embedded for store in read_from_source(layer.provider(), layer.source())]
    parts = uri_parts(provider, source)
    if "path" not in parts:
        return [on_server(provider, source)] if QgsDataSourceUri(source).table() else []
    file = on_disk(parts.get("vsiPrefix", "") + parts["path"])
    # GDAL takes the driver's name first, as in CSV:roads.txt and GPKG:city.gpkg:roads.
    if not file.exists() and (named := re.fullmatch(r"\w\w+:(.+?)(:[^:/\\]+)?", parts["path"])):
        file = on_disk(named[1])
    if file.is_dir():
        files = list(file.iterdir())
        return [Store(part) for part in [f for f in files if f.stem == parts.get("layerName")] or files]
    if file.suffix.lower() in DATABASES:
        query = parts.get("subset") or QgsDataSourceUri(source).sql()
        return [Store(file, table) for table in tables_behind(file, table_of(parts), query)]
    if file.suffix.lower() == ".vrt" and (dataset := gdal.OpenEx(str(file), gdal.OF_VECTOR)):
        return [store for name in dataset.GetFileList() for store in with_parts(on_disk(name))]
    return [store for store in with_parts(file) if os.path.exists(store.container)]


def read_by(layer: QgsVectorLayer, context: QgsProcessingContext) -> Iterator[Store]:
    """What holds the layer's data, and that of the layers which it joins or queries."""
    waiting, seen = [layer], set()
    while waiting:
        layer = waiting.pop()
        if layer is None or layer.id() in seen:
            continue
        seen.add(layer.id())
        yield from read_from_source(layer.providerType(), layer.source())
        waiting += [join.joinLayer() for join in layer.vectorJoins()]
        waiting += [
            QgsProcessingUtils.mapLayerFromString(other.layerId(), context, False)
            for other in layer.dependencies()
        ]


def written_as_file(name: str) -> list[Store]:
    """QGIS adds an extension to a name that lacks one of its format's."""
    stores = with_parts(on_disk(name))
    driver = QgsVectorFileWriter.driverForExtension(Path(name).suffix[1:])
    known = QgsVectorFileWriter.MetaData()
    if QgsVectorFileWriter.driverMetadata(driver or "GPKG", known):
        extensions = known.ext.split()
        if Path(name).suffix[1:].lower() not in extensions:
            stores += with_parts(on_disk(f"{name}.{extensions[0]}"))
    return stores


def written_to(destination: str) -> list[Store]:
    """What QGIS may replace when it writes a layer there."""
    if destination in ("", "TEMPORARY_OUTPUT") or destination.startswith("memory:"):
        return []
    prefixed = re.fullmatch(r"(\w{3,}):(?://(?=\w+=))?(.*)", destination, re.DOTALL)
    provider, source = prefixed.groups() if prefixed else ("ogr", destination)
    provider = provider.lower()
    if provider not in ("ogr", "spatialite"):
        return [on_server("postgres" if provider == "postgis" else provider, source)]
    uri = QgsDataSourceUri(source if prefixed else "")
    name, table = uri.database(), uri.table()
    if not name:
        name, table = source.partition("|")[0], uri_parts("ogr", source).get("layerName", "")
    if table and Path(name).suffix.lower() in DATABASES:
        return [Store(Path(name), table)]
    return written_as_file(name)

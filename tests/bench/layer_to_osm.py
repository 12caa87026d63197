"""Write a layer of plain lines in degrees as an OSM file, with its fields as tags. Needs `osmium`.

Usage: layer_to_osm.py LAYER OUT.osm.pbf
"""

import re
import subprocess
import sys
from collections.abc import Iterator
from functools import cache

import numpy as np
from osgeo import ogr

ogr.UseExceptions()

WKB_HEADER_SIZE = 9
STEPS_IN_DEGREE = 10**7
ROWS_AT_ONCE = 100_000


@cache
def escaped(text: str) -> str:
    """As the OPL format writes keys and values."""
    return re.sub(r"[^A-Za-z0-9_:;.-]", lambda letter: f"%{ord(letter[0]):x}%", text)


def read_layer(path: str) -> tuple[np.ndarray, list[int], list[str]]:
    """All the points, and for each line its number of points and its tags."""
    dataset = ogr.Open(path)
    layer = dataset.GetLayer(0)
    keys = [escaped(field.name) for field in layer.schema]
    coordinates, sizes, tags = bytearray(), [], []
    for feature in layer:
        line = feature.GetGeometryRef()
        if line.GetGeometryType() != ogr.wkbLineString:
            sys.exit(f"error: feature {feature.GetFID()} of {path} is no plain line.")
        coordinates += line.ExportToWkb(ogr.wkbNDR)[WKB_HEADER_SIZE:]
        sizes.append(line.GetPointCount())
        values = map(feature.GetFieldAsString, range(len(keys)))
        tags.append(",".join(f"{key}={escaped(value)}" for key, value in zip(keys, values) if value))
    return np.frombuffer(coordinates, "<f8").reshape(-1, 2), sizes, tags


def number_nodes(points: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Each distinct point in order of first use, as mappers number them, and the id of each point given."""
    steps = np.round(points * STEPS_IN_DEGREE).astype(np.int32)
    _, first, distinct = np.unique(steps.view(np.int64).ravel(), return_index=True, return_inverse=True)
    order = np.argsort(first)
    return steps[first[order]] / STEPS_IN_DEGREE, np.argsort(order)[distinct] + 1


def opl_text(path: str) -> Iterator[str]:
    points, sizes, tags = read_layer(path)
    nodes, ids = number_nodes(points)
    for start in range(0, len(nodes), ROWS_AT_ONCE):
        rows = enumerate(nodes[start : start + ROWS_AT_ONCE].tolist(), start + 1)
        yield "".join(f"n{node} v1 x{x:.7f} y{y:.7f}\n" for node, (x, y) in rows)
    end = 0
    for way, (size, text) in enumerate(zip(sizes, tags), 1):
        end += size
        yield f"w{way} v1 T{text} Nn{',n'.join(map(str, ids[end - size : end].tolist()))}\n"


def write_osm(layer: str, output: str) -> None:
    command = ["osmium", "cat", "--input-format=opl", "--overwrite", "--output", output, "-"]
    with subprocess.Popen(command, stdin=subprocess.PIPE, text=True) as osmium:
        assert osmium.stdin is not None
        osmium.stdin.writelines(opl_text(layer))
    if osmium.returncode != 0:
        sys.exit(osmium.returncode)


if __name__ == "__main__":
    if len(sys.argv) != 3:
        sys.exit(__doc__)
    write_osm(sys.argv[1], sys.argv[2])

"""Seeded road networks of about `size` vertices. Each is a series of lines, in metres from its centre."""

import math
from collections.abc import Callable, Iterable, Iterator

import numpy as np

Line = np.ndarray
Road = tuple[Line, dict[str, str]]  # With its fields.
Network = Callable[[int], Iterable[Line] | Iterable[Road]]

BLOCK = 100.0


def random_source() -> np.random.RandomState:
    # Only this generator promises the same numbers in every version of NumPy.
    return np.random.RandomState(1)


def streets(junctions: np.ndarray, is_closed: bool) -> np.ndarray:
    """Join the neighbours in a table of points, leaving out a fifth of the streets.

    Junctions move by at most a quarter of a block: routes do not tie, and streets do not cross.
    """
    random = random_source()
    junctions = junctions + random.uniform(-BLOCK / 4, BLOCK / 4, junctions.shape)
    rows = np.concatenate([junctions, junctions[:, :1]], axis=1) if is_closed else junctions
    along = np.stack([rows[:, :-1], rows[:, 1:]], axis=2).reshape(-1, 2, 2)
    across = np.stack([junctions[:-1], junctions[1:]], axis=2).reshape(-1, 2, 2)
    lines = np.concatenate([along, across])
    return lines[random.uniform(size=len(lines)) < 0.8]


def grid(size: int) -> np.ndarray:
    """A square town."""
    side = round(math.sqrt(size))
    offsets = (np.arange(side) - side / 2) * BLOCK
    return streets(np.stack(np.meshgrid(offsets, offsets), axis=2), is_closed=False)


def ring(size: int) -> np.ndarray:
    """A town round a lake. Every junction is about as remote as any other, so bounds rule few of them out."""
    width = max(8, round(math.sqrt(size) / 10))
    around = size // width
    angles, radii = np.meshgrid(
        np.linspace(0, math.tau, around, endpoint=False), (around / math.tau + np.arange(width)) * BLOCK
    )
    return streets(np.stack([radii * np.cos(angles), radii * np.sin(angles)], axis=2), is_closed=True)


def spiral(size: int) -> Iterator[Line]:
    """A single line with all the vertices, whose every turn lies in the bounding box of the next."""
    angles = np.sqrt(2 * math.tau * np.arange(size))
    radii = angles * BLOCK / math.tau
    yield np.stack([radii * np.cos(angles), radii * np.sin(angles)], axis=1)


def grid_with_long_segment(size: int) -> Iterator[Line]:
    """One straight segment whose bounding box holds the whole town."""
    yield from grid(size)
    reach = math.sqrt(size) * BLOCK
    yield np.array([[-reach, -reach], [reach, reach]])


def grid_with_stray_point(size: int) -> Iterator[Line]:
    """One street has a vertex 4,000 km away, so that the town is a dot in the layer's extent."""
    lines = grid(size)
    yield from lines
    yield np.array([lines[0][0], [-400e3, -4000e3]])


def copies(size: int) -> Iterator[Line]:
    """The same line of ten vertices, over and over."""
    line = np.stack([np.arange(10) * BLOCK, random_source().uniform(0, BLOCK, 10)], axis=1)
    for _ in range(size // 10):
        yield line

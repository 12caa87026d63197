"""Expected values, by methods that share nothing with roadspan."""

import collections
import heapq
import math
import random

import numpy as np
from e2e_layers import line

AXIS = 6_378_137
FLATTENING = 1 / 298.257223563


def short_geodesic(a, b):
    """Metres between two (longitude, latitude) points a few kilometres apart, by the radii of curvature."""
    latitude = math.radians((a[1] + b[1]) / 2)
    eccentricity_squared = FLATTENING * (2 - FLATTENING)
    w = 1 - eccentricity_squared * math.sin(latitude) ** 2
    east = math.radians(math.remainder(b[0] - a[0], 360)) * AXIS / math.sqrt(w) * math.cos(latitude)
    north = math.radians(b[1] - a[1]) * AXIS * (1 - eccentricity_squared) / w**1.5
    return math.hypot(east, north)


def street_plan(seed, size=9):
    """The segments of a crooked grid with 100 m blocks and some streets missing. They meet only at ends."""
    chance = random.Random(seed)
    corner = {
        (x, y): (100 * x + chance.randint(-25, 25), 100 * y + chance.randint(-25, 25))
        for x in range(size)
        for y in range(size)
    }
    pairs = [((x, y), other) for x, y in corner for other in ((x + 1, y), (x, y + 1)) if other in corner]
    return [(corner[a], corner[b]) for a, b in pairs if chance.random() < 0.8]


def as_lines(segments):
    return [line(*segment) for segment in segments]


def both_ways(segments):
    return [*segments, *((b, a) for a, b in segments)]


def all_pairs_diameter(arcs, is_end=lambda place: True):
    """By Floyd and Warshall, among the ends in the strongly connected part that has the most road."""
    places = sorted({place for arc in arcs for place in arc})
    index = {place: number for number, place in enumerate(places)}
    distance = np.full((len(places), len(places)), np.inf)
    np.fill_diagonal(distance, 0)
    for a, b in arcs:
        distance[index[a], index[b]] = math.dist(a, b)
    for via in range(len(places)):
        distance = np.minimum(distance, distance[:, via, None] + distance[None, via, :])
    part = np.isfinite(distance + distance.T).argmax(axis=1)
    length = np.zeros(len(places))
    for a, b in {tuple(sorted(arc)) for arc in arcs}:
        if part[index[a]] == part[index[b]]:
            length[part[index[a]]] += math.dist(a, b)
    ends = [index[place] for place in places if part[index[place]] == length.argmax() and is_end(place)]
    return distance[np.ix_(ends, ends)].max()


def distances_from(sources, arcs):
    """Dijkstra's search. `sources` maps places to the costs at which they start, and an arc is two places."""
    onward = collections.defaultdict(list)
    for a, b in arcs:
        onward[a].append(b)
    known = collections.defaultdict(lambda: math.inf)
    queue = sorted((cost, place) for place, cost in sources.items())
    while queue:
        cost, place = heapq.heappop(queue)
        if cost < known[place]:
            known[place] = cost
            for other in onward[place]:
                heapq.heappush(queue, (cost + math.dist(place, other), other))
    return known


class Towns:
    """Three street plans far apart, with one-way streets, of which a one-way road may join the first two.

    Every street has a vertex at its middle. `arcs` are the ways that its halves may be travelled.
    """

    def __init__(self, seed, size=4):
        self.chance = random.Random(seed)
        streets = [
            (tuple(2 * (v + 1000 * town) for v in a), tuple(2 * (v + 1000 * town) for v in b))
            for town in range(3)
            for a, b in street_plan(3 * seed + town, size)
        ]
        first = max((a for street in streets for a in street if a[0] < 1500), key=sum)
        second = min((a for street in streets for a in street if 1500 < a[0] < 3500), key=sum)
        self.features, self.arcs, self.halves = [], [], []
        for a, b in [*streets, *[(first, second)] * (seed % 3 > 0)]:
            is_oneway = (a, b) == (first, second) or self.chance.random() < 0.3
            a, b = (b, a) if self.chance.random() < 0.5 else (a, b)
            middle = ((a[0] + b[0]) // 2, (a[1] + b[1]) // 2)
            self.features.append(line(a, middle, b, oneway=int(is_oneway), zone=int(a[0] // 300)))
            self.halves += [(a, middle), (middle, b)]
            self.arcs += self.halves[-2:] if is_oneway else both_ways(self.halves[-2:])
        self.vertices = sorted({a for half in self.halves for a in half})

    def some_vertices(self, count):
        return [self.chance.choice(self.vertices) for _ in range(count)]

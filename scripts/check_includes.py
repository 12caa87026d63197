"""Fail if folders include each other, directly or round a loop, or if a layer includes one above it."""

import re
import sys
from collections import defaultdict
from graphlib import CycleError, TopologicalSorter
from itertools import pairwise
from pathlib import Path

LAYERS = ("core", "io", "plugin")  # From the bottom up.
INCLUDE = re.compile(rf'^#include "((?:{"|".join(LAYERS)})/[^"]+)"', re.MULTILINE)


def includes_between_folders(root: Path) -> dict[tuple[Path, Path], str]:
    """For each folder and each other one that it includes: a place where it does."""
    found = {}
    for layer in LAYERS:
        for source in sorted((root / layer).rglob("*.[ch]pp")):
            name = source.relative_to(root)
            for header in map(Path, INCLUDE.findall(source.read_text(encoding="utf-8"))):
                if header.parent != name.parent:
                    found[name.parent, header.parent] = f"{name} includes {header}"
    return found


def faults(root: Path) -> list[str]:
    includes = includes_between_folders(root)
    found = [
        f"{place}, which is in a higher layer"
        for (user, used), place in includes.items()
        if LAYERS.index(used.parts[0]) > LAYERS.index(user.parts[0])
    ]
    users = defaultdict(list)
    for user, used in includes:
        users[used].append(user)
    try:
        TopologicalSorter(users).prepare()
    except CycleError as error:
        loop = error.args[1]
        found.append("folders include each other: " + "; ".join(includes[step] for step in pairwise(loop)))
    return found


if __name__ == "__main__":
    sys.exit("\n".join(faults(Path(sys.argv[1]) if sys.argv[1:] else Path(__file__).parent.parent)) or 0)

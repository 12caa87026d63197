"""Inputs that make a simple spatial index quadratic."""

import math

import networks
import numpy as np
from setting import Setting
from table import TIMING_COLUMNS, print_head, print_row, ratio, timing_cells


def side_by_side(size: int) -> networks.Line:
    """Long slanting segments, each in the bounding box of all the others."""
    starts = np.outer(np.linspace(0, 20e3, size // 2), [1, -1])
    return np.stack([starts, starts + 40e3], axis=1)


def star(size: int) -> networks.Line:
    """Segments that all end at one point."""
    angles = np.linspace(0, math.tau, size, endpoint=False)
    tips = 50e3 * np.stack([np.cos(angles), np.sin(angles)], axis=1)
    return np.stack([np.zeros_like(tips), tips], axis=1)


def staggered(size: int) -> networks.Line:
    """Segments along one line, each of which overlaps all the others."""
    starts = np.outer(np.linspace(0, 20e3, size // 2), [1, 0.7])
    return np.stack([starts, starts + 25e3 * np.array([1, 0.7])], axis=1)


INPUTS: dict[str, networks.Network] = {
    "plain grid": networks.grid,
    "one enormous line": networks.spiral,
    "grid and one enormous segment": networks.grid_with_long_segment,
    "grid and a stray far point": networks.grid_with_stray_point,
    "copies of a line of 10 vertices": networks.copies,
    "slanting segments side by side": side_by_side,
    "segments that meet at a point": star,
    "staggered overlaps": staggered,
}


def run(setting: Setting) -> None:
    note = "Building should grow about as the size does, not as its square."
    print_head("Awkward noding", note, "Input", "Size", *TIMING_COLUMNS, "Build against the row above")
    for name, network in INPUTS.items():
        previous = None
        for size in setting.sizes or [10**4, 10**5]:
            timing = setting.time(setting.roadspan("diameter", setting.generate(network, size)))
            print_row(name, f"{size:,}", *timing_cells(timing), ratio(timing.stages["build"], previous))
            previous = timing.stages["build"]

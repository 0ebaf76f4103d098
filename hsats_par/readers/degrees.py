"""Tells degrees that were given as x and y, with which travel would cost next to nothing."""

from collections.abc import Sequence

import numpy as np

from hsats_par.model.values import Point

WIDEST = 3.0  # degrees across a day's work
SHORTEST_DAY = 30.0  # times the width; with less, the unit of time fits the coordinates


def look_like_degrees(points: Sequence[Point], day: float) -> bool:
    """A small cloud of fractions, away from the origin, in a day that is far too long for it."""
    if len(points) < 2:
        return False
    values = np.array(points)
    width, reach = np.ptp(values, axis=0).max(), np.abs(values).max(axis=0)
    in_range = reach.min() <= 90 and 2 * WIDEST < reach.max() <= 180
    return bool(in_range and 0 < width < min(WIDEST, day / SHORTEST_DAY) and (values % 0.5 != 0).mean() > 0.5)

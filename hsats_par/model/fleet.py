"""Vehicles that differ in how they travel and work, and what else only a whole route can tell.

A problem with a fleet has, as its own travel and durations, the least that any vehicle takes.
"""

from collections.abc import Sequence
from dataclasses import dataclass, field
from itertools import pairwise

import numpy as np


@dataclass(frozen=True, eq=False)
class Profile:
    """Between the places of the problem's travel table."""

    time: np.ndarray
    distance: np.ndarray
    cost: np.ndarray | None = None  # in place of the vehicle's rates
    on_roads: str | None = None  # the profile of OSRM that it came from


@dataclass(frozen=True)
class BreakTerms:
    windows: tuple[tuple[float, float], ...]  # for its start, in order; the staff type's break spans them all
    max_load: dict[str, float] = field(default_factory=dict, hash=False)  # on board meanwhile


@dataclass(frozen=True)
class Vehicle:
    profile: int
    slowness: float  # times the profile's times
    kind: int  # its row of the setups and services
    breaks: tuple[BreakTerms, ...] = ()


@dataclass(frozen=True, eq=False)
class Fleet:
    profiles: tuple[Profile, ...]
    vehicles: dict[str, Vehicle]  # by staff type
    setups: np.ndarray  # [kind, place]
    services: np.ndarray
    spots: np.ndarray  # [place]: equal for those that are the same

    def task_times(self, staff: str, places: Sequence[int]) -> list[tuple[float, float]]:
        """The setup and the service at each place after the first. Whoever is there already needs no setup."""
        kind = self.vehicles[staff].kind
        return [
            (
                float(self.setups[kind, place] * (self.spots[before] != self.spots[place])),
                float(self.services[kind, place]),
            )
            for before, place in pairwise(places)
        ]

"""What differs between the vehicles of a VROOM file: their travel, the times of tasks, and the terms of breaks."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np

from hsats_par.model.fleet import BreakTerms, Fleet, Profile, Vehicle
from hsats_par.model.rounding import whole
from hsats_par.readers.vroom.entries import Entry
from hsats_par.readers.vroom.tasks import Task
from hsats_par.readers.vroom.travel import Spots, Travel

SLOWEST = 0.001  # far slower, and the times of travel overflow


class Driving(NamedTuple):
    profile: str
    speed: float

    @classmethod
    def of(cls, vehicle: Entry) -> "Driving":
        factor = vehicle.get("speed_factor", object, 1)
        if type(factor) not in (int, float) or not 0 < factor <= 5:
            raise vehicle.error(f"speed_factor must be above 0 and at most 5, not {factor!r}")
        if factor < SLOWEST:
            raise vehicle.error(f"speed_factor is below the limit of {SLOWEST}")
        return cls(vehicle.get("profile", str, "car"), factor)

    @property
    def slowness(self) -> float:
        """VROOM keeps two decimals."""
        return whole(100 / self.speed) / 100


class TaskTimes:
    """For each type of vehicle and each task."""

    def __init__(self, tasks: Sequence[Task], vehicles: Sequence[Entry]) -> None:
        self.types = sorted({each.get("type", str, "") for each in vehicles})
        self.setups, self.services = (
            np.array([self._by_type(task.entry, key) for task in tasks], float).T
            for key in ("setup", "service")
        )

    def _by_type(self, entry: Entry, key: str) -> list[int]:
        by_type, usual = entry.child(f"{key}_per_type"), entry.whole(key, 0)
        given = {kind: by_type.whole(kind) for kind in by_type.content}
        times = [given.get(kind, usual) for kind in self.types]
        entry.keep(key, times[0])
        return times

    def least(self, shares_its_place: np.ndarray) -> np.ndarray:
        return (self.services + self.setups * ~shares_its_place).min(axis=0)

    def are_fixed(self, shares_its_place: np.ndarray) -> bool:
        """Whoever comes, and from wherever."""
        same = all((each == each[0]).all() for each in (self.setups, self.services))
        return same and not self.setups[0, shares_its_place].any()


def fleet_of(
    vehicles: Mapping[str, Entry],
    breaks: Mapping[str, tuple[BreakTerms, ...]],
    travel: Mapping[str, Travel],
    times: TaskTimes,
    spots: Spots,
) -> Fleet:
    """The tasks are the first of the spots."""
    profiles, keys = (
        list(travel),
        {None: -1, **{spot.key: number for number, spot in enumerate(spots.by_id.values())}},
    )
    others = ((0, 0), (0, len(spots.by_id) + 1 - times.setups.shape[1]))
    return Fleet(
        tuple(
            Profile(
                each.seconds,
                np.zeros_like(each.seconds) if each.metres is None else each.metres,
                each.costs,
                each.roads.profile if each.roads else None,
            )
            for each in travel.values()
        ),
        {
            name: Vehicle(
                profiles.index((driving := Driving.of(entry)).profile),
                driving.slowness,
                times.types.index(entry.get("type", str, "")),
                breaks[name],
            )
            for name, entry in vehicles.items()
        },
        np.pad(times.setups, others),
        np.pad(times.services, others),
        np.array([*(keys[spot.key] for spot in spots.by_id.values()), keys[None]]),
    )

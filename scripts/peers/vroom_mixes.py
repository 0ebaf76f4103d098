"""Generated problems that mix every feature of VROOM's format. They have every matrix, so VROOM asks no server."""

from collections.abc import Collection
from typing import Any

import numpy as np

Json = dict[str, Any]

FEATURES = (
    *("profiles", "speed_factor", "per_type", "setup", "shared_places"),
    *("breaks", "break_windows", "max_load", "loads", "pickups", "shipments"),
    *("skills", "priority", "windows", "several_windows", "open_routes"),
    *("cost_matrix", "fixed", "per_hour", "per_km", "per_task_hour"),
    *("max_tasks", "max_travel_time", "max_distance"),
)
NEEDS = {
    "break_windows": ("breaks",),
    "max_load": ("breaks", "loads"),
    "pickups": ("loads",),
    "several_windows": ("windows",),
    "shared_places": ("setup",),
}
PROFILES = {"car": (1.0, 12.5), "truck": (1.1, 10.0), "bike": (0.9, 7.0)}  # detour, and metres a second
TYPES, DEPOTS = ("senior", "junior", "crew"), 2


def mixed_problem(seed: int, tasks: int | None = None, features: Collection[str] | None = None) -> Json:
    """Unless they are given, it has 15 to 120 tasks, and the features of `features_of(seed)`."""
    return _Mix(seed, features_of(seed) if features is None else features).problem(tasks)


def features_of(seed: int) -> set[str]:
    """Each is in about half of the problems, and those that others need in more."""
    rng = np.random.default_rng([seed, 1])
    return {name for name in FEATURES if rng.random() < (0.25 if name in _needed(FEATURES) else 0.5)}


def with_steps(problem: Json, seed: int) -> Json:
    """For plan mode: most tasks and breaks in an order that is only roughly right, and some forced times."""
    rng, vehicles = np.random.default_rng(seed), [each | {"steps": []} for each in problem["vehicles"]]
    morning = min(each.get("time_window", [np.inf])[0] for each in vehicles)

    def add(vehicle: Json, kind: str, entry: Json) -> None:
        opens = entry.get("time_windows", [[morning + rng.integers(16_000)]])[0][0]
        if rng.random() < 0.9:
            vehicle["steps"].append((opens + rng.normal(0, 4000), {"type": kind, "id": entry["id"]}))

    for job in problem["jobs"]:
        add(vehicles[rng.integers(len(vehicles))], "job", job)
    for shipment in problem.get("shipments", ()):
        vehicle = vehicles[rng.integers(len(vehicles))]
        add(vehicle, "pickup", shipment["pickup"])
        add(vehicle, "delivery", shipment["delivery"])
    for vehicle in vehicles:
        for pause in vehicle.get("breaks", ()) if vehicle["steps"] else ():
            add(vehicle, "break", pause)
        vehicle["steps"] = [step for _, step in sorted(vehicle["steps"], key=lambda timed: timed[0])]
        if vehicle["steps"] and "time_window" in vehicle and rng.random() < 0.3:
            key = str(rng.choice(["service_at", "service_after", "service_before"]))
            vehicle["steps"][0][key] = morning + int(rng.integers(6000, 9000))
    return problem | {"vehicles": vehicles, "options": {"c": True}}


def _needed(features: Collection[str]) -> set[str]:
    return {needed for name in features for needed in NEEDS.get(name, ())}


class _Mix:
    def __init__(self, seed: int, features: Collection[str]) -> None:
        self.rng, self.uses = np.random.default_rng(seed), {*features, *_needed(features)}
        self.start, self.places = int(self.rng.choice([0, 28_800, 1_772_438_400])), DEPOTS
        self.profiles = list(PROFILES)[: self.whole(2, 3) if "profiles" in self.uses else 1]
        # VROOM allows no per_hour beside a matrix of costs, so one profile goes without if there are several.
        self.priced = self.profiles[:-1] or self.profiles if "cost_matrix" in self.uses else []

    def whole(self, low: int, high: int) -> int:
        return int(self.rng.integers(low, high + 1))

    def under(self, feature: str, share: float, **keys: Any) -> Json:
        return keys if self.rng.random() < share and feature in self.uses else {}

    def problem(self, tasks: int | None) -> Json:
        tasks = tasks or round(15 * 8 ** self.rng.random())
        pairs = max(tasks // self.whole(4, 8), 1) if "shipments" in self.uses else 0
        jobs = [self.job(number + 1) for number in range(tasks - 2 * pairs)]
        shipments = [self.shipment(number + 1) for number in range(pairs)]
        return {
            "vehicles": list(map(self.vehicle, range(max(round(tasks / self.rng.uniform(5, 7.5)), 3)))),
            "jobs": jobs,
            **({"shipments": shipments} if shipments else {}),
            "matrices": self.matrices(),
        }

    def job(self, number: int) -> Json:
        loads = {"delivery": [self.whole(1, 8), self.whole(0, 2)]}
        loads |= self.under("pickups", 0.5, pickup=[self.whole(0, 8), self.whole(0, 2)])
        return self.stop(number, self.whole(0, 16_000)) | self.needs() | self.under("loads", 0.9, **loads)

    def shipment(self, number: int) -> Json:
        opens = self.whole(0, 10_000)
        steps = {"pickup": self.stop(number, opens), "delivery": self.stop(number, opens + 5000)}
        return steps | self.needs() | self.under("loads", 1, amount=[self.whole(2, 12), self.whole(0, 3)])

    def needs(self) -> Json:
        skills = self.under("skills", 0.6, skills=[self.whole(1, 3)])
        return skills | self.under("priority", 0.5, priority=self.whole(1, 4) ** 3)

    def stop(self, number: int, opens: int) -> Json:
        if not (place := self.under("shared_places", 0.35, location_index=self.whole(0, self.places - 1))):
            place, self.places = {"location_index": self.places}, self.places + 1
        opens, service, setup = self.start + opens, self.whole(300, 1800), self.whole(60, 600)
        windows = [[opens, opens + self.whole(2400, 7200)]]
        later = [[opens + 9000, opens + 12_000], [opens + 14_000, opens + 16_000]][: self.whole(1, 2)]
        windows += self.under("several_windows", 0.6, later=later).get("later", [])
        return {
            "id": number,
            **place,
            "service": service,
            **self.under("setup", 0.8, setup=setup),
            **self.under("per_type", 0.6, service_per_type=self.per_type(service)),
            **self.under("per_type", 0.3, setup_per_type=self.per_type(setup)),
            **self.under("windows", 0.7, time_windows=windows),
        }

    def per_type(self, usual: int) -> dict[str, int]:
        return {kind: round(usual * self.rng.uniform(0.5, 1.6)) for kind in TYPES[self.whole(0, 1) :][:2]}

    def vehicle(self, number: int) -> Json:
        profile, home = self.profiles[number % len(self.profiles)], self.whole(0, DEPOTS - 1)
        kinds = [{"start_index": home}, {"end_index": home}, {"start_index": home, "end_index": 1 - home}]
        ends = self.under("open_routes", 0.6, **kinds[self.whole(0, 2)])
        costs = self.under("fixed", 0.9, fixed=self.whole(1000, 9000))
        costs |= self.under("per_task_hour", 0.8, per_task_hour=self.whole(300, 3600))
        if profile not in self.priced:
            costs |= self.under("per_hour", 0.8, per_hour=self.whole(1800, 7200))
            costs |= self.under("per_km", 0.8, per_km=self.whole(20, 200))
        hours = {"time_window": [self.start, self.start + self.whole(26_000, 34_000)]}
        return {
            "id": number + 1,
            **(ends or {"start_index": home, "end_index": home}),
            **(hours if self.uses & {"windows", "breaks"} or self.rng.random() < 0.9 else {}),
            **({"costs": costs} if costs else {}),
            **self.under("profiles", 1, profile=profile),
            **self.under("speed_factor", 0.7, speed_factor=self.whole(70, 140) / 100),
            **self.under("per_type", 0.85, type=TYPES[self.whole(0, 2)]),
            **self.under("skills", 1, skills=sorted({1 + number % 3, self.whole(1, 3), self.whole(1, 3)})),
            **self.under("loads", 1, capacity=[self.whole(30, 55), self.whole(8, 15)]),
            **self.under("breaks", 0.8, breaks=self.breaks()),
            **self.under("max_tasks", 0.7, max_tasks=self.whole(6, 12)),
            **self.under("max_travel_time", 0.7, max_travel_time=self.whole(6000, 13_000)),
            **self.under("max_distance", 0.7, max_distance=self.whole(65_000, 150_000)),
        }

    def breaks(self) -> list[Json]:
        """Lunch, and for some a short break before it or after it."""
        found = []
        for number, (opens, lasts) in enumerate([(5400, 600), (12_600, 1800), (21_000, 900)], 1):
            opens += self.start
            whole, split = [[opens, opens + 4200]], [[opens, opens + 1200], [opens + 3000, opens + 4200]]
            pause = {"id": number, "service": lasts, "time_windows": whole}
            pause |= self.under("break_windows", 0.7, time_windows=split)
            pause |= self.under("max_load", 0.6, max_load=[self.whole(15, 35), self.whole(5, 10)])
            found += [pause] if number == 2 or self.rng.random() < 0.25 else []
        return found

    def matrices(self) -> Json:
        points = self.rng.uniform(0, 20_000, (self.places, 2))
        straight, found = np.linalg.norm(points[:, None] - points, axis=2), {}
        for profile in self.profiles:
            detour, speed = PROFILES[profile]
            metres = straight * detour * self.rng.uniform(1.2, 1.4, straight.shape)
            own = {
                "durations": metres / speed * self.rng.uniform(0.9, 1.1, metres.shape),
                "distances": metres,
            }
            if profile in self.priced:
                own["costs"] = metres * self.rng.uniform(0.06, 0.12, metres.shape)
            found[profile] = {name: matrix.round().astype(int).tolist() for name, matrix in own.items()}
        return found

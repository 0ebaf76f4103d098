"""An invented week of home care, of any size, as the sheets that its planner would keep."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace
from datetime import date, timedelta
from itertools import count, cycle, product
from random import Random
from typing import Any, NamedTuple

from hsats_par.model.clock import Clock
from hsats_par.model.problem import Problem
from hsats_par.model.repeat import times_a_week, weekdays_of
from hsats_par.readers.applying import with_terms
from hsats_par.readers.inputs import read_frames
from hsats_par.readers.options import ReadOptions

Row = dict[str, str]

WEEK = [date(2026, 3, 2) + timedelta(days) for days in range(7)]
# The flags that the week is read with. A carer's day costs about 100, and a kilometre this.
READING: dict[str, Any] = {"days": f"{WEEK[0]}..{WEEK[-1]}", "cost_per_distance": 0.45}
CONTINUITY_COST = 25  # that the example suggests
CENTRE, KM_A_DEGREE = (52.24, -0.9), 111.2
SHARE_FOR_TWO = 0.1  # of the visits


class Call(NamedTuple):
    opens: tuple[int, int]  # the first and the last time at which its window may open
    durations: tuple[int, ...]


CALLS = {
    "morning": Call((7 * 60 + 15, 9 * 60), (30, 30, 45, 45, 60)),
    "lunch": Call((11 * 60, 12 * 60), (20, 30, 30, 45)),
    "evening": Call((16 * 60 + 30, 18 * 60 + 30), (20, 30, 30, 45)),
}
WINDOW_LENGTHS = (60, 90, 120, 120, 180)


class Care(NamedTuple):
    """What one customer gets."""

    repeat: str
    calls: str
    min_days_between: str


class Package(NamedTuple):
    share: int  # of 120 customers, who then have 600 visits
    repeats: tuple[str, ...]  # its customers get these in turn
    calls: tuple[str, ...]  # likewise
    min_days_between: str = ""


ANY_CALL = ("morning", "evening", "lunch", "morning", "evening")
PACKAGES = (
    Package(10, ("daily",), ("morning evening",)),
    Package(31, ("daily",), ANY_CALL),
    Package(14, ("Mon; Tue; Wed; Thu; Fri",), ("morning", "lunch", "lunch", "evening")),
    Package(19, ("Mon; Wed; Fri", "Tue; Thu; Sat"), ANY_CALL),
    Package(24, ("3 a week",), ANY_CALL, "2"),
    Package(22, ("2 a week",), ("morning", "lunch"), "3"),
)

EARLY, LATE, LONG, SPLIT = "07:00-14:30", "15:00-22:00", "07:00-19:00", "07:00-11:00; 17:00-21:00"
OFF, LEAVE = "OFF", "A/L"


class Contract(NamedTuple):
    turns: tuple[str, ...]  # the days at work, which are followed by the days off
    max_week_hours: str
    skills: str


CONTRACTS = (
    Contract((EARLY,) * 5, "37.5", "medication;hoist;catheter"),
    Contract((LATE,) * 5, "35", "medication;hoist;catheter"),
    Contract((SPLIT,) * 5, "37.5", "medication;hoist;catheter"),
    Contract((EARLY,) * 5, "24", "medication;hoist"),
    Contract((LONG,) * 4, "40", "medication;hoist;catheter"),
    Contract((EARLY, LATE, LATE, LATE, LATE), "30", "medication;hoist"),
    Contract((EARLY,) * 5, "30", "hoist"),
)
APPRENTICE = 6  # their row
FIRST_DAYS = (0, 2, 4, 3, 6, 6, 1)  # of each contract's turns, so that the days off are spread

CARERS = "Ann Ben Cara Dev Ella Finn Gita Hugo Ida Jon Kim Leo Mia Nat Omar Pia Quin Ros Sam Tia Uma Vic Wes Yan Zoe"
# Customers are known by their houses.
TREES = "Alder Ash Beech Birch Cedar Cherry Elm Hazel Holly Larch Laurel Maple Oak Rowan Willow"
HOUSES = "Cottage House Lodge Court View End Corner Barn"


def care_week(customers: int = 120, people: int = 25, seed: int = 0) -> dict[str, list[Row]]:
    """The rows of `jobs` and `staff`. The default size leaves some slack; a small team may lack a skill on some day."""
    random = Random(seed)
    town = _Town(random, customers)
    jobs = [
        row
        for name, care in zip(_names(_houses(random)), _care(customers), strict=False)
        for row in _calls(random, name, care, town.place())
    ]
    _add_crews(random, jobs)
    names = _names(CARERS.split())
    staff = [_carer(number, next(names), town.place()) for number in range(people)]
    _add_absences(random, staff)
    return {"jobs": sorted(jobs, key=lambda row: row["id"]), "staff": staff}


def care_problem(customers: int = 120, people: int = 25, seed: int = 0, **flags: Any) -> Problem:
    """The week as it is read, with these flags besides. Its jobs have their customers even without a price."""
    import pandas as pd

    frames = {name: pd.DataFrame(rows) for name, rows in care_week(customers, people, seed).items()}
    options = ReadOptions(**READING | flags)
    priced = read_frames(frames, f"care-{seed}", replace(options, continuity_cost=1))
    return with_terms(priced, ReadOptions(continuity_cost=options.continuity_cost or 0))


class _Town:
    """Homes lie around the centres of its districts. It is some 10 km across for 120 customers."""

    def __init__(self, random: Random, customers: int) -> None:
        self._random = random
        radius = 0.4 * math.sqrt(customers)
        self._districts = [
            (random.uniform(-radius, radius), random.uniform(-radius, radius))
            for _ in range(3 + customers // 20)
        ]

    def place(self) -> Row:
        north, east = (km + self._random.gauss(0, 0.8) for km in self._random.choice(self._districts))
        lat = CENTRE[0] + north / KM_A_DEGREE
        lon = CENTRE[1] + east / (KM_A_DEGREE * math.cos(math.radians(lat)))
        return {"lat": f"{lat:.4f}", "lon": f"{lon:.4f}"}


def _houses(random: Random) -> list[str]:
    houses = [" ".join(words) for words in product(TREES.split(), HOUSES.split())]
    return random.sample(houses, len(houses))


def _names(names: Sequence[str]) -> Iterator[str]:
    """Without end: once all are used, they get numbers."""
    yield from names
    yield from (f"{name} {number}" for number in count(2) for name in names)


def _care(customers: int) -> Iterator[Care]:
    """In shares, and not by lot, so that every seed has as many visits at each time of day."""
    deck = [package for package in PACKAGES for _ in range(package.share)]
    turns = {each: zip(cycle(each.repeats), cycle(each.calls)) for each in PACKAGES}
    for number in range(customers):
        package = deck[number * len(deck) // customers]
        yield Care(*next(turns[package]), package.min_days_between)


def _calls(random: Random, customer: str, care: Care, place: Row) -> Iterator[Row]:
    (skills,) = random.choices(("", "medication", "catheter"), (65, 28, 7))
    for name in care.calls.split():
        call = CALLS[name]
        opens = random.randrange(call.opens[0], call.opens[1] + 1, 15)
        yield {
            "id": f"{customer} {name}",
            "customer": customer,
            **place,
            "earliest": Clock().show(opens),
            "latest": Clock().show(opens + random.choice(WINDOW_LENGTHS)),
            "duration": str(random.choice(call.durations)),
            "repeat": care.repeat,
            "min_days_between": care.min_days_between,
            "skills": skills,
            "people": "",
            "helper_skills": "",
        }


def _add_crews(random: Random, jobs: list[Row]) -> None:
    def visits(row: Row) -> int:
        repeat = row["repeat"].lower()
        return times_a_week(repeat) or len(weekdays_of(repeat))

    wanted = round(SHARE_FOR_TWO * sum(map(visits, jobs)))
    for row in random.sample(jobs, len(jobs)):
        if not row["skills"] and visits(row) <= wanted:
            row.update(skills="hoist", people="2", helper_skills="any")
            wanted -= visits(row)


def _carer(number: int, name: str, home: Row) -> Row:
    team, position = divmod(number, len(CONTRACTS))
    contract, is_apprentice = CONTRACTS[position], number == APPRENTICE
    turns = contract.turns + (OFF,) * (len(WEEK) - len(contract.turns))
    first_day = FIRST_DAYS[position] + 2 * team
    skills = "" if is_apprentice else contract.skills
    rests = LONG in turns
    return {
        "id": name,
        "skills": skills,
        "cost": str(70 if is_apprentice else (130 if rests else 90) + 5 * skills.count(";")),
        **home,
        "max_week_hours": contract.max_week_hours,
        "break_after": "6 h" * rests,
        "break_duration": "30" * rests,
        "pace": "1.25" * is_apprentice,
        "unavailable": "",
        **{str(day): turns[(offset - first_day) % len(WEEK)] for offset, day in enumerate(WEEK)},
    }


def _add_absences(random: Random, staff: list[Row]) -> None:
    """A day's leave for one in eight, each on another day, and an hour at the dentist for one."""
    weekdays = [str(day) for day in random.sample(WEEK[:5], 5)]
    for number in range(round(len(staff) / 8) + 1):
        day = weekdays[number % len(weekdays)]
        if not (early := [row for row in staff if row[day] == EARLY]):
            continue
        if number:
            random.choice(early)[day] = LEAVE
        else:
            random.choice(early)["unavailable"] = f"{day} 10:00-11:00"

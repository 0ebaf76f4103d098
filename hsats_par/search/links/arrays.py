"""A problem's links and the prices of its starts, as the arrays that kernels read."""

from typing import NamedTuple

import numpy as np

from hsats_par.model.clock import DAY
from hsats_par.model.link import Link
from hsats_par.model.problem import Problem
from hsats_par.model.staff import HOUR, StaffType
from hsats_par.replan.linked import StartTerms
from hsats_par.replan.remainder import Remainder
from hsats_par.search.compiled import Record, Records, new_record, new_records
from hsats_par.search.links.personal_arrays import CUSTOMER, encode_customers, encode_people

# Who serves the other job of a tie. `EARLIER` and `LATER` are on the same route.
ANYONE, DIFFERENT, SAME, EARLIER, LATER = range(5)
# A link as one of its two jobs sees it.
TIE = [
    ("other", np.int64),
    ("behind", np.float64),  # the job starts at least this long after the other
    ("ahead", np.float64),  # and the other at least this long after the job
    ("by", np.int64),
    ("needs", np.bool_),  # the job is served only if the other is
    ("needed", np.bool_),
    (
        "nights",
        np.float64,
    ),  # the least from the other's midnight to the job's; if negative, the other way round
    (
        "gap",
        np.int64,
    ),  # 1 if its lags count from the other's end, whose pace may move that; -1 if from the job's
    ("crew", np.bool_),
]
START = [
    *((name, np.float64) for name in StartTerms._fields),
    ("duration", np.float64),  # that its lags allow for
    *CUSTOMER,
    ("first_tie", np.int64),
    ("end_tie", np.int64),
    ("pinned", np.bool_),  # another job depends on when it starts
    ("watched", np.bool_),  # it has a tie, a price, a limit or a customer who minds
]
IN_USE = [
    ("timed", np.bool_),  # whether any start matters, and not just who serves what
    ("priced", np.bool_),
    ("weeks", np.bool_),
    ("paced", np.bool_),
    ("continuity", np.float64),
    ("worst_rate", np.float64),
    ("worst_so_far", np.float64),
]


class Links(NamedTuple):
    starts: Records  # [job]
    ties: Records
    people: Records  # [staff type]
    shifts: np.ndarray  # staff types, by person and day, and then by person and week
    visits: np.ndarray  # jobs, by customer
    seen: np.ndarray  # persons, likewise
    in_use: Record


def encode_links(problem: Problem, types: list[StaffType]) -> Links | None:
    if not isinstance(problem, Remainder) or not problem.has_links:
        return None
    numbers = {job.id: number for number, job in enumerate(problem.jobs)}
    paced = problem.has_paces
    sides = sorted(
        tie for link in problem.links for tie in _ties(link, numbers[link.first], numbers[link.second], paced)
    )
    owners = np.array([owner for owner, _ in sides], np.int64)
    ties = np.array([tie for _, tie in sides], np.dtype(TIE, align=True))
    starts, jobs = new_records(len(numbers), START), np.arange(len(numbers))
    terms = np.array([problem.starts.get(job.id, StartTerms()) for job in problem.jobs])
    for name, values in zip(StartTerms._fields, terms.T, strict=True):
        starts[name] = values
    starts.first_tie, starts.end_tie = np.searchsorted(owners, jobs), np.searchsorted(owners, jobs, "right")
    starts.pinned[owners[np.maximum(ties["behind"], ties["ahead"]) > -np.inf]] = True
    starts.pinned |= np.isfinite(starts.not_before) | np.isfinite(starts.not_after)
    priced = np.isfinite(starts.late_after) | (starts.wait_rate > 0)
    starts.watched = priced | starts.pinned | (starts.first_tie < starts.end_tie)
    visits, seen = encode_customers(problem, starts)
    starts.watched |= (starts.end_visit - starts.first_visit > 1) | (starts.first_seen < starts.end_seen)
    starts.duration = [job.duration for job in problem.jobs]
    people, shifts = encode_people(problem, types)
    in_use = new_record(
        IN_USE,
        timed=(priced | starts.pinned).any(),
        priced=priced.any(),
        weeks=np.isfinite(people["spare_hours"]).any(),
        paced=paced,
        continuity=problem.whole.continuity_cost,
        worst_rate=problem.worst_late_cost / HOUR,
        worst_so_far=problem.worst_so_far,
    )
    return Links(np.asarray(starts), ties, people, shifts, visits, seen, in_use)


def identity_for_links(problem: Problem, staff: StaffType) -> object:
    """What two staff types must share, for links not to notice that one takes over the other's route."""
    if not isinstance(problem, Remainder) or not problem.has_links:
        return None
    whole, person = problem.whole, problem.origins[staff.id].staff
    in_person = (
        whole.continuity_cost
        or person.max_week_hours < np.inf
        or whole.workday_of(person) in whole.split_days
    )
    return person.id if whole.days or in_person else None


def dearest_timing(links: Links, longest_day: float) -> float:
    """No plan pays more for its starts."""
    starts, lags = links.starts, links.ties["behind"].clip(0).sum()
    named = np.concatenate([starts[name] for name in ("late_after", "waits_from", "not_before")])
    longest = (
        longest_day
        + lags
        + links.people["midnight"].max()
        + np.abs(named[np.isfinite(named)]).max(initial=0.0)
    )
    return longest * (starts["late_rate"].sum() + starts["wait_rate"].sum() + links.in_use.worst_rate)


def _ties(link: Link, first: int, second: int, paced: bool) -> list[tuple[int, tuple[float, ...]]]:
    by = {
        "anyone": (ANYONE,) * 2,
        "different": (DIFFERENT,) * 2,
        "same": (SAME,) * 2,
        "route": (LATER, EARLIER),
    }
    both, either, nights = link.needs == "both", link.needs != "neither", DAY * link.days
    gap, crew = paced and link.rule == "after", link.rule == "people"
    return [
        (first, (second, -link.most, link.least, by[link.by][0], both, either, -nights, -gap, crew)),
        (second, (first, link.least, -link.most, by[link.by][1], either, both, nights, gap, crew)),
    ]

"""A problem's links and the prices of its starts, as the arrays that kernels read."""

from typing import NamedTuple

import numpy as np

from hsats_par.model.link import Link
from hsats_par.model.problem import Problem
from hsats_par.model.staff import HOUR, StaffType
from hsats_par.replan.linked import StartTerms
from hsats_par.replan.remainder import Remainder
from hsats_par.search.compiled import Record, Records, new_record, new_records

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
]
START = [
    *((name, np.float64) for name in StartTerms._fields),
    ("first_tie", np.int64),
    ("end_tie", np.int64),
    ("pinned", np.bool_),  # another job depends on when it starts
    ("watched", np.bool_),  # it has a tie, a price or a limit
]
PERSON = [("midnight", np.float64), ("person", np.int64)]
IN_USE = [
    ("timed", np.bool_),  # whether any start matters, and not just who serves what
    ("priced", np.bool_),
    ("worst_rate", np.float64),
    ("worst_so_far", np.float64),
]


class Links(NamedTuple):
    starts: Records  # [job]
    ties: Records
    people: Records  # [staff type]
    in_use: Record


def encode_links(problem: Problem, types: list[StaffType]) -> Links | None:
    if not isinstance(problem, Remainder) or not problem.has_links:
        return None
    numbers = {job.id: number for number, job in enumerate(problem.jobs)}
    seen = sorted(
        tie for link in problem.links for tie in _ties(link, numbers[link.first], numbers[link.second])
    )
    owners = np.array([owner for owner, _ in seen], np.int64)
    ties = np.array([tie for _, tie in seen], np.dtype(TIE, align=True))
    starts, jobs = new_records(len(numbers), START), np.arange(len(numbers))
    terms = np.array([problem.starts.get(job.id, StartTerms()) for job in problem.jobs])
    for name, values in zip(StartTerms._fields, terms.T, strict=True):
        starts[name] = values
    starts.first_tie, starts.end_tie = np.searchsorted(owners, jobs), np.searchsorted(owners, jobs, "right")
    starts.pinned[owners[np.maximum(ties["behind"], ties["ahead"]) > -np.inf]] = True
    starts.pinned |= np.isfinite(starts.not_before) | np.isfinite(starts.not_after)
    priced = np.isfinite(starts.late_after) | (starts.wait_rate > 0)
    starts.watched = priced | starts.pinned | (starts.first_tie < starts.end_tie)
    people, persons = new_records(len(types), PERSON), dict[str, int]()
    people.midnight = [problem.midnight_of(staff) for staff in types]
    people.person = [persons.setdefault(problem.person_of(staff), len(persons)) for staff in types]
    in_use = new_record(
        IN_USE,
        timed=(priced | starts.pinned).any(),
        priced=priced.any(),
        worst_rate=problem.worst_late_cost / HOUR,
        worst_so_far=problem.worst_so_far,
    )
    return Links(np.asarray(starts), ties, np.asarray(people), in_use)


def identity_for_links(problem: Problem, staff: StaffType) -> object:
    """What two staff types must share, for links not to notice that one takes over the other's route."""
    if not isinstance(problem, Remainder) or not problem.has_links or not problem.whole.days:
        return None
    return problem.midnight_of(staff), problem.person_of(staff)


def dearest_timing(links: Links, longest_day: float) -> float:
    """No plan pays more for its starts."""
    starts, lags = links.starts, links.ties["behind"].clip(0).sum()
    named = np.concatenate([starts[name] for name in ("late_after", "waits_from", "not_before")])
    longest = longest_day + lags + links.people["midnight"].max() + np.abs(named[np.isfinite(named)]).max()
    return longest * (starts["late_rate"].sum() + starts["wait_rate"].sum() + links.in_use.worst_rate)


def _ties(link: Link, first: int, second: int) -> list[tuple[int, tuple[int, float, float, int, bool, bool]]]:
    by = {
        "anyone": (ANYONE,) * 2,
        "different": (DIFFERENT,) * 2,
        "same": (SAME,) * 2,
        "route": (LATER, EARLIER),
    }
    both, either = link.needs == "both", link.needs != "neither"
    return [
        (first, (second, -link.most, link.least, by[link.by][0], both, either)),
        (second, (first, link.least, -link.most, by[link.by][1], either, both)),
    ]

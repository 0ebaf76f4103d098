"""Split days, weeks and customers, as the parts of `Links` that kernels read."""

from collections.abc import Hashable, Sequence

import numpy as np

from hsats_par.evaluate.people import limited_week, past_routes, week_lengths, week_limits
from hsats_par.model.staff import StaffType
from hsats_par.replan.past import pasts
from hsats_par.replan.remainder import Remainder
from hsats_par.search.compiled import Records, new_records

PERSON = [
    ("midnight", np.float64),
    ("person", np.int64),
    ("shift", np.int64),  # equal only for those who stand for one staff type of the whole problem
    ("day_cost", np.float64),  # of a split day, which is then no part of the salary
    ("spare_hours", np.float64),  # of the week, were everyone who is out to go home now
    ("counted", np.float64),  # of this route's length, in those
    # Ranges of `Links.shifts`.
    *((f"{end}_of_{span}", np.int64) for span in ("day", "week") for end in ("first", "end")),
]
# Ranges of `Links.visits` and of `Links.seen`.
CUSTOMER = [(f"{end}_{what}", np.int64) for what in ("visit", "seen") for end in ("first", "end")]


def person_numbers(problem: Remainder) -> dict[str, int]:
    seen = (person for people in _seen(problem).values() for person in sorted(people))
    return {person: number for number, person in enumerate(dict.fromkeys([*problem.whole.people, *seen]))}


def encode_people(problem: Remainder, types: list[StaffType]) -> tuple[Records, np.ndarray]:
    whole, origins = problem.whole, [problem.origins[staff.id] for staff in types]
    people, persons = new_records(len(types), PERSON), person_numbers(problem)
    numbers = {staff.id: number for number, staff in enumerate(whole.staff)}
    people.midnight = [problem.midnight_of(staff) for staff in types]
    people.person = [persons[origin.staff.person] for origin in origins]
    people.shift = [numbers[origin.staff.id] for origin in origins]
    people.day_cost = [problem.day_cost(staff) for staff in types]
    weeks, limits = [limited_week(whole, origin.staff) for origin in origins], week_limits(whole)
    done = past_routes(whole) if limits else {}
    worked = week_lengths(whole, done.values())
    people.spare_hours = [limits[week] - worked[week] if week else np.inf for week in weeks]
    people.counted = [
        done[past.number].finish - past.ready if past and done else 0.0 for _, _, past in origins
    ]
    by_day, people.first_of_day, people.end_of_day = _ranges(
        [whole.workday_of(each.staff) for each in origins]
    )
    by_week, first, end = _ranges(weeks)
    people.first_of_week, people.end_of_week = first + len(by_day), end + len(by_day)
    return np.asarray(people), np.concatenate([by_day, by_week])


def encode_customers(problem: Remainder, starts: Records) -> tuple[np.ndarray, np.ndarray]:
    """Fills in each job's ranges, and returns what they are ranges of."""
    if not problem.whole.continuity_cost:
        return np.zeros(0, np.int64), np.zeros(0, np.int64)
    customers = [None if job.id in problem.anchors else job.client for job in problem.jobs]
    visits, starts.first_visit, starts.end_visit = _ranges(customers)
    persons, seen, ranges = person_numbers(problem), list[int](), {}
    for customer, people in _seen(problem).items():
        ranges[customer] = len(seen), len(seen) + len(people)
        seen += sorted(persons[each] for each in people)
    starts.first_seen, starts.end_seen = np.array([ranges.get(each or "", (0, 0)) for each in customers]).T
    return visits, np.array(seen, np.int64)


def _seen(problem: Remainder) -> dict[str, set[str]]:
    whole = problem.whole
    seen = {
        customer: set(people) for customer, people in (whole.earlier.seen if whole.earlier else {}).items()
    }
    for past in pasts(whole).values():
        for job in past.jobs:
            seen.setdefault(whole.job_by_id[job].client, set()).add(past.staff.person)
    return seen


def _ranges(keys: Sequence[Hashable]) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """The positions, by their keys; and for each, the range of those with its key, which is empty for None."""
    numbers: dict[Hashable, int] = {}
    codes = np.array([numbers.setdefault(key, len(numbers)) for key in keys], np.int64)
    order = np.argsort(codes, kind="stable")
    first, end = (np.searchsorted(codes[order], codes, side) for side in ("left", "right"))
    return order, first, np.where(codes == numbers.get(None, -1), first, end)

"""A problem as the arrays that kernels read. Jobs keep their order; staff types are sorted by salary."""

from typing import Any, NamedTuple

import numpy as np

from hsats_par.model.job import Place
from hsats_par.model.problem import Problem
from hsats_par.model.staff import StaffType
from hsats_par.model.values import TIME_TOLERANCE
from hsats_par.replan.remainder import Remainder, remainder
from hsats_par.search.compiled import Record, Records, new_record, new_records
from hsats_par.search.links.arrays import dearest_timing, encode_links, identity_for_links
from hsats_par.search.network import (
    NO_LIMIT,
    Network,
    ends_of,
    goes_home,
    homes_of,
    horizon,
    longest_leg,
    many_legs,
    slowest,
)
from hsats_par.search.rules.arrays import Rules, encode_rules, weigh_tallies
from hsats_par.search.snapshot import staff_in_search_order
from hsats_par.search.steps.arrays import duty_of, encode_steps
from hsats_par.search.steps.fleet_arrays import dearest_route, identity_in_fleet

# A little under the checker's tolerance, which leaves room for rounding.
SLACK = 0.99 * TIME_TOLERANCE
SIMILAR_TYPES = 12
CELLS = 1 << 18  # pairs of a job and a staff type at a time

JOB = [
    ("earliest", np.float64),
    ("due", np.float64),
    ("duration", np.float64),
    ("drop_cost", np.float64),  # 0 for a required job
    ("required", np.int64),  # its weight; 0 for an optional job
    ("solo_cost", np.float64),  # no route of this job alone costs less
    ("home_cost", np.float64),  # travel from the nearest home
    ("leg", np.float64),  # the cost of a typical leg from here
    ("bulk", np.float64),  # its loads together, in typical demands
]
STAFF = [
    ("salary", np.float64),
    ("count", np.int64),
    ("level", np.int64),  # the number of skills
    ("base", np.int64),  # equal for types with the same home, finish, shift and breaks
    ("home", np.int64),
    ("finish", np.int64),
    ("shift_start", np.float64),
    ("due", np.float64),
]
SCALES = [
    ("most_people", np.int64),
    (
        "priority_weight",
        np.int64,
    ),  # a required job weighs 1, and this for each point: more than there are jobs
    (
        "timed",
        np.bool_,
    ),  # whether times matter; if not, the plan's clock stands still, and nothing has to be updated
    ("choosy", np.bool_),  # whether jobs differ in who may serve them
    ("optional", np.bool_),  # whether any job is
    ("leg", np.float64),  # the cost of a typical short leg
    ("time", np.float64),  # of that leg, and of a typical job
    ("least_rate", np.float64),  # of anyone's travel, as a multiple of the network's cost
    ("salary", np.float64),  # the least that a typical job's person costs
    ("drop", np.float64),  # a typical drop cost
    ("face", np.float64),  # the continuity cost
    ("shortcut", np.float64),  # about the most that a stopover saves over a direct leg; 0 in the plane
    # In the plane, a detour is at least twice what the way there is longer than the leg, but for rounding.
    ("cost_of_time", np.float64),  # of travel; 0 with a table of the problem's own
    ("detour_slack", np.float64),
    ("epsilon", np.float64),  # cost differences below this are rounding
    ("missing", np.float64),  # the price of a required job unserved: more than any plan costs
]


class ProblemArrays(NamedTuple):
    network: Network
    jobs: Records
    staff: Records
    able: np.ndarray  # [job]: a bit for each staff type that may serve it
    same_base: np.ndarray  # [staff type]: a bit for each other type whose day would be the same
    similar: np.ndarray  # [staff type]: other types, the most alike first
    scales: Record
    rules: Any  # Rules, or None; kernels are compiled for each of the two
    links: Any  # likewise Links, which come with rules
    steps: Any  # and Steps


def encode(problem: Problem, network: Network) -> ProblemArrays:
    problem = remainder(problem)
    types = staff_in_search_order(problem)
    skills = sorted(problem.skills)
    held = np.array([[skill in staff.skills for skill in skills] for staff in types], np.float32)
    staff = _staff_records(problem, types)
    able, kinds = _able(problem, types, staff.count > 0)
    rules = encode_rules(problem, types)
    jobs = _job_records(problem)
    _price_solo_routes(network, jobs, staff, able, kinds, rules)
    scales = _scales(
        network, jobs, staff, able.argmax(axis=1)[kinds], rules, tabled=problem.travel is not None
    )
    scales.choosy = not (able == able[0]).all()
    links = encode_links(problem, types)
    if rules and links:
        scales.timed |= links.in_use.timed
        scales.missing += 2 * dearest_timing(links, len(jobs) * _longest_day(network, jobs, staff, rules))
        scales.missing += 2 * (links.people["day_cost"].sum() + links.in_use.continuity * len(jobs))
        scales.face = links.in_use.continuity
        scales.salary = _typical((staff.salary + links.people["day_cost"])[able.argmax(axis=1)[kinds]])
    steps = encode_steps(problem, types)
    scales.missing = scales.missing * slowest(problem) + (2 * dearest_route(steps.fleet) if steps else 0.0)
    if rules:
        weigh_tallies(rules, scales.leg or 1.0, scales.time)
        jobs.bulk = rules.demand @ rules.tallies["weight"]
    if rules and isinstance(problem, Remainder) and problem.promised:
        _price_promises(problem, types, jobs, rules, scales)
    return ProblemArrays(
        network=read_only(network),
        jobs=np.asarray(jobs),
        staff=np.asarray(staff),
        able=_bits(able)[kinds],
        same_base=_bits((staff["base"][:, None] == staff["base"]) & ~np.eye(len(types), dtype=bool)),
        similar=_similar(held, many_legs(network, staff.home[:, None], staff.home)[1]),
        scales=scales,
        rules=rules,
        links=links,
        steps=steps,
    )


def _able(problem: Problem, types: list[StaffType], at_hand: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """[kind of job, staff type], and each job's kind."""
    kinds: dict[tuple[Any, ...], int] = {}
    of_jobs = [kinds.setdefault((job.skills, job.assignees, job.not_for), len(kinds)) for job in problem.jobs]
    numbers = {each.id: number for number, each in enumerate(types)}
    holders = {skill: np.array([skill in staff.skills for staff in types]) for skill in problem.skills}
    able = np.zeros((len(kinds), len(types)), np.bool_)
    for row, (skills, assignees, not_for) in zip(able, kinds, strict=True):
        row[slice(None) if assignees is None else [numbers[name] for name in assignees]] = True
        row[[numbers[name] for name in not_for]] = False
        row &= np.logical_and.reduce([at_hand, *(holders[skill] for skill in skills)])
    return able, np.array(of_jobs)


def _price_promises(
    problem: Remainder, types: list[StaffType], jobs: Records, rules: Rules, scales: Record
) -> None:
    """A broken promise costs more than any plan, and a required job unserved more than all promises."""
    price = rules.in_use.promise = scales.missing / 2
    scales.missing *= len(problem.promised) + 1
    for index, job in enumerate(problem.jobs):
        if job.id in problem.promised:
            jobs.drop_cost[index] += price * (not job.required)
            if problem.whole.days:
                rules.fees[index] += [price * problem.on_another_day(job, staff) for staff in types]


def _similar(held: np.ndarray, between_homes: np.ndarray) -> np.ndarray:
    """Living the usual way apart counts as much as two skills."""
    differences = (
        held @ (1 - held).T + (1 - held) @ held.T + 2 * between_homes / (_typical(between_homes) or 1.0)
    )
    np.fill_diagonal(differences, np.inf)
    order = np.argsort(differences, axis=1, kind="stable")
    return np.ascontiguousarray(order[:, : min(SIMILAR_TYPES, max(len(held) - 1, 1))], np.int64)


def _staff_records(problem: Problem, types: list[StaffType]) -> Records:
    jobs, last = len(problem.jobs), horizon(problem)[1]
    home_index = {place: index for index, place in enumerate(homes_of(problem), start=jobs)}
    end_index: dict[Place | None, int] = {
        place: index for index, place in enumerate([*ends_of(problem), None], start=jobs + len(home_index))
    }
    anchors, promised = (
        (problem.anchors, bool(problem.promised)) if isinstance(problem, Remainder) else ({}, False)
    )
    bases: dict[tuple[object, ...], int] = {}
    records = new_records(len(types), STAFF)
    for index, staff in enumerate(types):
        home = problem.home(staff)
        # Homes with the same coordinates are one base, unless a table can tell them apart.
        where = home.id if problem.travel or home.id in anchors else home.location
        returns = goes_home(problem, staff)
        finish = home_index[home] if returns else end_index[problem.end(staff)]
        # The longest day has a say in which promises a route keeps, and in when its linked jobs start.
        hours = (
            staff.shift_start,
            staff.shift_end,
            staff.pauses,
            staff.pace,
            duty_of(staff),
            identity_in_fleet(problem, staff),
            (promised or problem.has_links) and staff.max_duration,
        )
        day = (where, returns or problem.end(staff), *hours, identity_for_links(problem, staff))
        records[index] = (
            staff.cost + problem.conventions.tie_break_cost,
            jobs if staff.count is None else min(staff.count, jobs),
            len(staff.skills),
            bases.setdefault(day, len(bases)),
            home_index[home],
            finish,
            staff.shift_start,
            min(staff.shift_end, last) + SLACK,
        )
    return records


def _job_records(problem: Problem) -> Records:
    records = new_records(len(problem.jobs), JOB)
    records.earliest = [max(job.opens, -NO_LIMIT) for job in problem.jobs]
    records.due = [min(job.closes + SLACK, NO_LIMIT) for job in problem.jobs]
    records.duration = [job.duration * problem.quickest for job in problem.jobs]
    records.drop_cost = [job.drop_cost or 0.0 for job in problem.jobs]
    weight = (len(records) + 1) * (len({job.priority for job in problem.jobs if job.required}) > 1)
    records.required = [job.required * (1 + job.priority * weight) for job in problem.jobs]
    return records


def _price_solo_routes(
    network: Network, jobs: Records, staff: Records, able: np.ndarray, kinds: np.ndarray, rules: Rules | None
) -> None:
    (homes, home), (ends, end) = (np.unique(staff[name], return_inverse=True) for name in ("home", "finish"))
    for block in np.array_split(np.arange(len(jobs)), -(-len(jobs) * len(staff) // CELLS)):
        outward = many_legs(network, homes, block[:, None])[1][:, home]
        back = many_legs(network, block[:, None], ends)[1][:, end]
        solo = staff.salary + outward + back
        if rules:
            solo += (rules.terms["rate"] - 1) * (outward + back) + rules.terms["hourly"] * jobs.duration[
                block, None
            ]
        jobs.solo_cost[block] = np.where(able[kinds[block]], solo, np.inf).min(axis=1)
        jobs.home_cost[block] = outward.min(axis=1)


def _scales(
    network: Network, jobs: Records, staff: Records, cheapest: np.ndarray, rules: Rules | None, tabled: bool
) -> Record:
    times, costs = many_legs(network, np.arange(len(jobs))[:, None], network.successors[:, :8])
    leg, jobs.leg = _typical(costs) or _typical(jobs.home_cost), costs.mean(axis=1)
    salary = _typical(staff.salary[cheapest])
    drop = float(np.median(jobs.drop_cost))
    dearest = len(jobs) * (2 * longest_leg(network)[1] + staff.salary.max()) + jobs.drop_cost.sum()
    shortcut = _longest_shortcut(network.cost, len(jobs)) if tabled else 0.0
    time = _typical(times[:, :2])
    if rules:
        terms = rules.terms
        leg = leg * np.median(terms["rate"]) + time * np.median(terms["hourly"])
        leg += _typical(times) * np.median(terms["driving"])
        by_time = (terms["hourly"] + terms["overtime"] + terms["driving"]).max() * _longest_day(
            network, jobs, staff, rules
        )
        dearest = dearest * max(terms["rate"].max(), 1.0) + len(jobs) * by_time
        dearest += rules.fees.max(axis=1, initial=0.0).sum() + (rules.demand @ rules.rates.max(axis=0)).sum()
        shortcut *= terms["rate"].max()
        if tabled and terms["driving"].any():
            shortcut += terms["driving"].max() * _longest_shortcut(network.time, len(jobs))
    epsilon = 1e-9 * ((leg + salary) or _typical(jobs.drop_cost) or 1.0)
    (geometry,) = network.geometry
    rounding = geometry["rate"] * max(1, 1 / geometry["pace"]) / (geometry["parts"] or np.inf)
    return new_record(
        SCALES,
        most_people=2 * len(jobs) + 2,  # a route for each job, and as many empty ones
        priority_weight=len(jobs) + 1,
        timed=min(jobs.due.min(), staff.due.min()) < NO_LIMIT
        or (rules and (rules.in_use.timed or rules.in_use.driving))
        or False,
        leg=leg,
        time=time + _typical(jobs.duration) or 1.0,
        least_rate=rules.terms["rate"].min() if rules else 1.0,
        salary=salary,
        drop=drop,
        optional=not jobs.required.all(),
        shortcut=shortcut,
        cost_of_time=0.0 if tabled else geometry["rate"] / geometry["pace"],
        detour_slack=2 * shortcut + epsilon + 4 * rounding * (rules.terms["rate"].max() if rules else 1.0),
        epsilon=epsilon,
        missing=2 * dearest or 1.0,
    )


def _longest_day(network: Network, jobs: Records, staff: Records, rules: Rules) -> float:
    """At most, for each job on it: waiting from the first time that is named to the last, travel and work."""
    named = np.concatenate([staff.shift_start, rules.windows["opens"].ravel(), rules.breaks["opens"].ravel()])
    travel = longest_leg(network)[0]
    breaks = rules.breaks["duration"].sum(axis=1).max()
    return float(np.ptp(named[np.isfinite(named)]) + 2 * travel + jobs.duration.max() + breaks)


def _longest_shortcut(matrix: np.ndarray, jobs: int) -> float:
    """From a sample of the places, which is all of them in a small problem."""
    places, stopovers = (np.arange(0, count, -(-count // 40)) for count in (len(matrix) - 1, jobs))
    by_way_of = matrix[np.ix_(places, stopovers)][:, :, None] + matrix[np.ix_(stopovers, places)]
    return float((matrix[np.ix_(places, places)] - by_way_of.min(axis=1)).max(initial=0.0))


def _typical(values: np.ndarray) -> float:
    positive = values[values > 0]
    return float(np.median(positive)) if len(positive) else 0.0


def _bits(flags: np.ndarray) -> np.ndarray:
    padded = np.pad(flags, ((0, 0), (0, -flags.shape[1] % 64)))
    return np.ascontiguousarray(np.packbits(padded, axis=1, bitorder="little")).view(np.int64)


def read_only(network: Network) -> Network:
    """Arrays from Ray's object store are read-only, and Numba would compile once for each kind."""
    views = [array.view() for array in network]
    for view in views:
        view.flags.writeable = False
    return Network(*views)

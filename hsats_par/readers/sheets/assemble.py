"""Joins the jobs, staff and travel tables into a problem."""

import logging
from collections.abc import Mapping
from dataclasses import replace

from hsats_par.model.errors import InputError
from hsats_par.model.limits import TABLED_JOBS, refuse_too_many
from hsats_par.model.link import LinkError
from hsats_par.model.problem import DEPOT, Problem
from hsats_par.readers.applying import over_planned_days, with_terms, with_travel
from hsats_par.readers.customers import customer_column, with_customers
from hsats_par.readers.options import ReadOptions
from hsats_par.readers.progress import progress_columns
from hsats_par.readers.reading import TableRead
from hsats_par.readers.sheets.account import account_of, account_of_square
from hsats_par.readers.sheets.addresses import Addresses
from hsats_par.readers.sheets.appointments import read_appointments
from hsats_par.readers.sheets.assignees import Assignees
from hsats_par.readers.sheets.build import jobs_of, rows_at_fault, staff_of, windows_of
from hsats_par.readers.sheets.day_tables import day_tables
from hsats_par.readers.sheets.doubts import CHECKS, Day, warn_of_doubts
from hsats_par.readers.sheets.entries import Entry, EntryReader
from hsats_par.readers.sheets.link_doubts import LINK_CHECKS
from hsats_par.readers.sheets.locations import (
    require_coordinates,
    require_ends,
    require_homes,
    travel_between,
)
from hsats_par.readers.sheets.roster.doubts import ROSTER_CHECKS
from hsats_par.readers.sheets.roster.people import fill_from_other_rows
from hsats_par.readers.sheets.rules.breaks import Breaks
from hsats_par.readers.sheets.rules.claims import RuleReader
from hsats_par.readers.sheets.rules.crews import Crews, absent_from_crews
from hsats_par.readers.sheets.rules.dates import JobDates, OneDate, take_dates_from_times
from hsats_par.readers.sheets.rules.done_before import with_gaps_kept
from hsats_par.readers.sheets.rules.ends import Ends
from hsats_par.readers.sheets.rules.lateness import Lateness
from hsats_par.readers.sheets.rules.links import Links
from hsats_par.readers.sheets.rules.loads import paired_loads
from hsats_par.readers.sheets.rules.locks import Locks
from hsats_par.readers.sheets.rules.places import Places, keys_of
from hsats_par.readers.sheets.rules.priorities import Priorities
from hsats_par.readers.sheets.rules.repeats import Repeats
from hsats_par.readers.sheets.rules.terms import Terms
from hsats_par.readers.sheets.rules.windows import Windows
from hsats_par.readers.sheets.rules.workers import Workers
from hsats_par.readers.sheets.sheet import Faults, Sheet, as_text
from hsats_par.readers.sheets.table import Table
from hsats_par.readers.sheets.timeline import Span, settle_times
from hsats_par.readers.sheets.travel import place_id
from hsats_par.readers.sheets.travel_units import km_in_the_plans_unit
from hsats_par.readers.sheets.unused import warn_of_unused_columns

log = logging.getLogger(__name__)


def problem_from_sheets(
    sheets: Mapping[str, Sheet], name: str, options: ReadOptions
) -> tuple[Problem, list[TableRead]]:
    faults = Faults()
    job_table, staff_table, roster_table, travel_table, planned, staffing = day_tables(
        sheets, options, faults
    )
    travel_source = travel_table or sheets.get("travel")
    if "travel" in sheets or options.roads:
        count = sum(place_id(job_table.cell(row, "id")) != DEPOT for row in job_table.rows)
        refuse_too_many(TABLED_JOBS, count, job_table.sheet.label)
    demands, pickups, capacities = paired_loads(job_table, staff_table)
    job_rules: list[RuleReader] = [
        Windows(job_table),
        Priorities(job_table, options.priority),
        Locks(job_table),
        demands,
        pickups,
    ]
    if options.days:
        job_rules.append(JobDates(job_table, options.planned_days, options.date_order))
    elif not options.date:
        job_rules.append(OneDate(job_table, options.date_order))
    job_rules += [
        repeats := Repeats(job_table, planned),
        Crews(job_table),
        Lateness(job_table, options.late_cost),
        links := Links(job_table, options),
    ]
    breaks, terms = (
        Breaks(staff_table),
        Terms(staff_table, _km_in_a_distance(sheets, job_table, travel_table, options)),
    )
    ids = [place_id(table.cell(row, "id")) for table in (job_table, staff_table) for row in table.rows]
    staff_rules: list[RuleReader] = [breaks, terms, capacities, Ends(staff_table, [DEPOT, *ids])]
    keys = keys_of(travel_source) if travel_source else None
    job_rules.append(Places(job_table, keys))
    staff_rules += [Workers(staff_table, planned.several), Places(staff_table, keys)]
    fill_from_other_rows(staff_table)
    job_reader = EntryReader(job_table, [*job_rules, Assignees(job_table, staff_table)], options.decimal_mark)
    staff_reader = EntryReader(staff_table, staff_rules, options.decimal_mark)
    addresses = Addresses(None if "travel" in sheets else options.roads)
    for reader in (job_reader, staff_reader):
        addresses.claim(reader)
    if options.during_the_day:
        job_table.consulted |= progress_columns(job_table.header.cells, options.column_meanings)
        job_table.explained |= job_table.consulted.keys()
    if options.continuity_cost:
        _consult_customers(job_table, options)
    if options.date and not any(
        table and table.depends_on_the_day for table in (job_table, staff_table, roster_table)
    ):
        raise InputError(
            f'--date: {job_table.sheet.label} has no column of dates. Name one with --column "Header=date"'
        )

    warn_of_unused_columns(job_table, {*ids[len(job_table.rows) :]})
    for table in filter(None, (staff_table, roster_table, travel_table)):
        warn_of_unused_columns(table)

    entries = addresses.located(job_reader, [job_reader.job(row) for row in job_table.rows])
    staff = addresses.located(staff_reader, [staff_reader.staff(row) for row in staff_table.rows])
    staff = [shift for entry in staff for shift in staffing.shifts_of(entry)]
    jobs = [entry for entry in entries if entry.id != DEPOT]
    depot = next((entry for entry in entries if entry.id == DEPOT), None)
    for kind, found, table in (("jobs", jobs, job_table), ("staff", staff, staff_table)):
        if not found:
            faults.add(
                sheets[kind].label,
                f"there are no {kind} below the header{', but for those left out' * bool(table.left_out)}",
            )

    if options.days:
        take_dates_from_times(entries, staff, options.date_order, faults)
        repeats.settle(jobs)
    shifts = [entry.span.or_else(_opening_hours(job_table, depot)) for entry in staff]
    clock = settle_times(
        [span for job in jobs for span in windows_of(job)], shifts, options.date_order, faults
    )
    if clock:
        terms.refuse_unclear_lengths()
        breaks.refuse_unclear_lengths()
        read_appointments(job_table, jobs)
    travel = None
    if "place" in job_table.columns:
        faults.raise_any()  # or a place that is not listed would be told again, by the id of its job
    if travel_source:
        longest = max((end - start for start, end in (shift.bounds(0) for shift in shifts)), default=0)
        travel = travel_between(
            travel_source, jobs, staff, depot, options, faults, longest if clock else None
        )
    else:
        require_coordinates(job_reader, jobs)
    require_homes(job_reader, staff_reader, staff, depot, travel, "travel" in sheets)
    faults.raise_any()
    require_ends(staff_table, staff, [*ids, *(travel.ids if travel else ())])
    built = jobs_of(job_table, jobs), staff_of(staff_table, staff, shifts, clock, breaks.in_order, planned)
    faults.raise_any()

    numbered = (
        [f"priority={options.priority}"] if options.priority and "priority" in job_table.columns else []
    )
    if options.priority and not numbered:
        log.warning(f"--priority has no effect: {sheets['jobs'].label} has no column of priorities")
    origins = [entry.where or staff_table.where(entry.row) for entry in staff]
    try:
        problem = Problem(
            tuple(built[0]),
            tuple(built[1]),
            depot=depot.location if depot else None,
            travel=travel,
            geographic="lat" in job_reader.axes,
            clock=clock,
            name=name,
            priority_labels={
                job.id: typed for job in jobs if (typed := as_text(job_table.cell(job.row, "priority")))
            },
            read_with=(*numbered, *options.of_the_tables),
            absent=absent_from_crews(job_table, staff_table),
        )
    except InputError as error:
        raise InputError(f"{rows_at_fault(job_table, jobs, origins, error)}: {error}") from None
    problem = with_customers(problem, options)
    problem = with_gaps_kept(with_terms(problem, options), links.done_before, job_table, options)
    unstated = {entry.id for entry in staff if not entry.span.start}
    day = Day(problem, job_table, staff_table, planned.several, unstated)
    warn_of_doubts(day, (*CHECKS, *LINK_CHECKS, *ROSTER_CHECKS))
    by_row = {entry.row.number: each for entry, each in zip(staff[::-1], built[1][::-1], strict=True)}
    accounts = [account_of(job_table, problem), account_of(staff_table, problem, by_row)]
    if roster_table:
        accounts.append(replace(account_of(roster_table, problem, {}), table="roster"))
    if travel_table:
        accounts.append(account_of(travel_table, problem))
    if travel and not travel_table:
        accounts.append(account_of_square(sheets["travel"], problem))
    rows = {
        entry.id: table.where(entry.row)
        for table, found in ((staff_table, staff), (job_table, entries))
        for entry in found
    }
    problem = with_travel(problem, options, rows.__getitem__)
    try:
        return over_planned_days(problem, options), accounts
    except LinkError as error:
        raise InputError(f"{rows_at_fault(job_table, jobs, origins, error)}: {error}") from None


def _consult_customers(table: Table, options: ReadOptions) -> None:
    positions = sorted({*table.extra_columns(), *table.carried})
    found = customer_column([table.header.cells[each] for each in positions], options.column_meanings)
    if found is not None:
        table.consulted[positions[found]] = "customer"


def _km_in_a_distance(
    sheets: Mapping[str, Sheet], jobs: Table, travel: Table | None, options: ReadOptions
) -> float | None:
    """None if the plan's distances have no known unit."""
    if "travel" in sheets:
        return km_in_the_plans_unit(travel, options) if travel else None
    return 1.0 if options.roads or any(jobs.filled(row, "lat") for row in jobs.rows) else None


def _opening_hours(table: Table, depot: Entry | None) -> Span:
    """The depot's window is the shift of everyone who has none."""
    if depot is None:
        return Span(None, None)
    span, *windows = windows_of(depot)
    if len(windows) > 1:
        table.faults.add(
            table.where(depot.row, "windows"), "the depot has one window, which is the default shift"
        )
    return span.or_else(windows[0]) if windows else span

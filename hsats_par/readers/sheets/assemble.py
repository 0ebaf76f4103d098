"""Joins the jobs, staff and travel tables into a problem."""

import logging
from collections.abc import Mapping

from hsats_par.model.errors import InputError, Spellings
from hsats_par.model.limits import TABLED_JOBS, refuse_too_many
from hsats_par.model.problem import DEPOT, Problem
from hsats_par.model.travel_table import TravelTable
from hsats_par.readers.applying import over_planned_days, with_terms, with_travel
from hsats_par.readers.options import ReadOptions
from hsats_par.readers.progress import progress_columns
from hsats_par.readers.reading import TableRead
from hsats_par.readers.sheets.account import account_of, account_of_square
from hsats_par.readers.sheets.addresses import Addresses, address_columns
from hsats_par.readers.sheets.appointments import read_appointments
from hsats_par.readers.sheets.assignees import Assignees
from hsats_par.readers.sheets.build import jobs_of, rows_at_fault, staff_of, windows_of
from hsats_par.readers.sheets.day_tables import day_tables
from hsats_par.readers.sheets.doubts import CHECKS, Day, warn_of_doubts
from hsats_par.readers.sheets.entries import Entry, EntryReader
from hsats_par.readers.sheets.link_doubts import LINK_CHECKS
from hsats_par.readers.sheets.rules.breaks import Breaks
from hsats_par.readers.sheets.rules.claims import RuleReader
from hsats_par.readers.sheets.rules.crews import Crews, absent_from_crews
from hsats_par.readers.sheets.rules.dates import JobDates, OneDate, StaffDays, take_dates_from_times
from hsats_par.readers.sheets.rules.done_before import with_gaps_kept
from hsats_par.readers.sheets.rules.ends import Ends
from hsats_par.readers.sheets.rules.lateness import Lateness
from hsats_par.readers.sheets.rules.links import Links
from hsats_par.readers.sheets.rules.loads import paired_loads
from hsats_par.readers.sheets.rules.priorities import Priorities
from hsats_par.readers.sheets.rules.terms import Terms
from hsats_par.readers.sheets.rules.windows import Windows
from hsats_par.readers.sheets.sheet import Faults, Sheet, as_text
from hsats_par.readers.sheets.table import Table
from hsats_par.readers.sheets.timeline import Span, settle_times
from hsats_par.readers.sheets.travel import place_id, read_travel, refuse_other_keys
from hsats_par.readers.sheets.travel_units import km_in_the_plans_unit
from hsats_par.readers.sheets.unused import warn_of_unused_columns

log = logging.getLogger(__name__)


def problem_from_sheets(
    sheets: Mapping[str, Sheet], name: str, options: ReadOptions
) -> tuple[Problem, list[TableRead]]:
    faults = Faults()
    job_table, staff_table, travel_table = day_tables(sheets, options, faults)
    if "travel" in sheets or options.roads:
        count = sum(place_id(job_table.cell(row, "id")) != DEPOT for row in job_table.rows)
        refuse_too_many(TABLED_JOBS, count, job_table.sheet.label)
    demands, pickups, capacities = paired_loads(job_table, staff_table)
    job_rules: list[RuleReader] = [
        Windows(job_table),
        Priorities(job_table, options.priority),
        demands,
        pickups,
    ]
    if options.days:
        job_rules.append(JobDates(job_table, options.planned_days, options.date_order))
    elif not options.date:
        job_rules.append(OneDate(job_table, options.date_order))
    job_rules += [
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
    if options.days:
        staff_rules.append(StaffDays(staff_table, options.date_order))
    job_reader = EntryReader(job_table, [*job_rules, Assignees(job_table, staff_table)], options.decimal_mark)
    staff_reader = EntryReader(staff_table, staff_rules, options.decimal_mark)
    addresses = Addresses(None if "travel" in sheets else options.roads)
    for reader in (job_reader, staff_reader):
        addresses.claim(reader)
    if options.during_the_day:
        job_table.consulted |= progress_columns(job_table.header.cells, options.column_meanings)
        job_table.explained |= job_table.consulted.keys()

    warn_of_unused_columns(job_table, {*ids[len(job_table.rows) :]})
    for table in filter(None, (staff_table, travel_table)):
        warn_of_unused_columns(table)

    entries = addresses.located(job_reader, [job_reader.job(row) for row in job_table.rows])
    staff = addresses.located(staff_reader, [staff_reader.staff(row) for row in staff_table.rows])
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
    shifts = [entry.span.or_else(_opening_hours(job_table, depot)) for entry in staff]
    clock = settle_times(
        [span for job in jobs for span in windows_of(job)], shifts, options.date_order, faults
    )
    if clock:
        terms.refuse_unclear_lengths()
        read_appointments(job_table, jobs)
    travel, ends = None, [entry.fields["end_at"] for entry in staff]
    if "travel" in sheets:
        job_ids = list(dict.fromkeys(job.id for job in jobs if job.id))
        others = [place for place in (*(entry.id for entry in staff), *ends) if place]
        source = travel_table or sheets["travel"]
        longest = max((end - start for start, end in (shift.bounds(0) for shift in shifts)), default=0)
        travel = read_travel(source, job_ids, others, options, faults, longest if clock else None)
        if faults.messages:
            refuse_other_keys(source, job_table)
    else:
        _require_coordinates(job_reader, jobs)
    _require_homes(job_reader, staff_reader, staff, depot, travel, "travel" in sheets)
    faults.raise_any()
    _require_ends(staff_table, staff, [*ids, *(travel.ids if travel else ())])
    built = jobs_of(job_table, jobs), staff_of(staff_table, staff, shifts, clock, breaks.in_order)
    faults.raise_any()

    numbered = (
        [f"priority={options.priority}"] if options.priority and "priority" in job_table.columns else []
    )
    if options.priority and not numbered:
        log.warning(f"--priority has no effect: {sheets['jobs'].label} has no column of priorities")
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
        raise InputError(f"{rows_at_fault(job_table, jobs, error)}: {error}") from None
    problem = with_gaps_kept(with_terms(problem, options), links.done_before, job_table, options)
    warn_of_doubts(Day(problem, job_table, staff_table, bool(options.days)), (*CHECKS, *LINK_CHECKS))
    accounts = [account_of(table, problem) for table in (job_table, staff_table, travel_table) if table]
    if travel and not travel_table:
        accounts.append(account_of_square(sheets["travel"], problem))
    rows = {
        entry.id: table.where(entry.row)
        for table, found in ((staff_table, staff), (job_table, entries))
        for entry in found
    }
    return over_planned_days(with_travel(problem, options, rows.__getitem__), options), accounts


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


def _require_ends(table: Table, staff: list[Entry], places: list[str]) -> None:
    known, spellings = {None, *places}, Spellings(places)
    for entry in staff:
        if (end := entry.fields["end_at"]) not in known:
            cause = f"{end!r} is not the depot, a job, a person or a place in the travel table"
            table.faults.add(table.where(entry.row, "end_at"), cause + spellings.suggestion(end))


def _require_coordinates(reader: EntryReader, jobs: list[Entry]) -> None:
    table = reader.table
    if not reader.axes and address_columns(table):
        cause = (
            "there are addresses, but no coordinates. To look them up, give a map file: --roads map.osm.pbf"
        )
        table.faults.add(
            table.where(table.header),
            f"{cause}. Otherwise jobs need x and y, or lat and lon, or else a travel table",
        )
        return
    if not reader.axes:
        table.faults.add(
            table.where(table.header),
            "jobs need x and y, or lat and lon, or else a travel table. "
            'Name them with --column "Header=lat" and --column "Header=lon", or --sheet "Name=travel"',
        )
        return
    for job in jobs:
        if job.location is None:
            table.faults.add(
                table.where(job.row, reader.axes[0]),
                "the coordinates are missing, and there is no travel table",
            )


def _require_homes(
    job_reader: EntryReader,
    staff_reader: EntryReader,
    staff: list[Entry],
    depot: Entry | None,
    travel: TravelTable | None,
    has_travel: bool,
) -> None:
    table = staff_reader.table
    if staff_reader.axes and job_reader.axes not in ((), staff_reader.axes):
        cause = f"homes are given as {', '.join(staff_reader.axes)}, but jobs as {', '.join(job_reader.axes)}"
        table.faults.add(table.where(table.header), cause)
    if has_travel and not travel:
        return  # its own errors come first
    for entry in staff:
        if travel and entry.id not in travel.index:
            if entry.location or DEPOT not in travel.index:
                home = "this person's home" if entry.location else "this person's home or a depot"
                table.faults.add(table.where(entry.row), f"the travel table does not list {home}")
        elif not travel and job_reader.axes and not entry.location and not (depot and depot.location):
            cause = "no home: give coordinates here, or in a row of the jobs table with the id depot"
            table.faults.add(table.where(entry.row), cause)

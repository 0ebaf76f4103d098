"""Where jobs and people are: by the travel table, or else by their coordinates."""

from hsats_par.model.errors import Spellings
from hsats_par.model.problem import DEPOT
from hsats_par.model.travel_table import TravelTable
from hsats_par.readers.options import ReadOptions
from hsats_par.readers.sheets.addresses import address_columns
from hsats_par.readers.sheets.entries import Entry, EntryReader
from hsats_par.readers.sheets.rules.places import with_depot_at
from hsats_par.readers.sheets.sheet import Faults, Sheet
from hsats_par.readers.sheets.table import Table
from hsats_par.readers.sheets.travel import read_travel


def travel_between(
    source: Table | Sheet,
    jobs: list[Entry],
    staff: list[Entry],
    depot: Entry | None,
    options: ReadOptions,
    faults: Faults,
    longest_shift: float | None,
) -> TravelTable | None:
    keys = list(dict.fromkeys(filter(None, map(_key, jobs))))
    depot_at = depot.fields["place"] if depot else None
    others = [*map(_key, staff), *(entry.fields["end_at"] for entry in staff), depot_at]
    travel = read_travel(source, keys, list(filter(None, others)), options, faults, longest_shift)
    return with_depot_at(travel, depot_at) if travel and depot_at in travel.index else travel


def _key(entry: Entry) -> str:
    return entry.fields["place"] or entry.id


def require_ends(table: Table, staff: list[Entry], places: list[str]) -> None:
    known, spellings = {None, *places}, Spellings(places)
    for entry in staff:
        if (end := entry.fields["end_at"]) not in known:
            cause = f"{end!r} is not the depot, a job, a person or a place in the travel table"
            table.faults.add(table.where(entry.row, "end_at"), cause + spellings.suggestion(end))


def require_coordinates(reader: EntryReader, jobs: list[Entry]) -> None:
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


def require_homes(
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
        if travel and _key(entry) not in travel.index:
            if entry.location or DEPOT not in travel.index:
                home = "this person's home" if entry.location else "this person's home or a depot"
                table.faults.add(table.where(entry.row), f"the travel table does not list {home}")
        elif not travel and job_reader.axes and not entry.location and not (depot and depot.location):
            cause = "no home: give coordinates here, or in a row of the jobs table with the id depot"
            table.faults.add(table.where(entry.row), cause)

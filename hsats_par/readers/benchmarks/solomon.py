"""Solomon files: any header, then a row of seven numbers for the depot and for each customer."""

import logging
import math
import re
from collections.abc import Iterator
from itertools import islice, pairwise

from hsats_par.model.errors import InputError
from hsats_par.model.limits import LIMITS, refuse_too_many
from hsats_par.readers.benchmarks.fleet import (
    NUMBER,
    BenchmarkFile,
    Stop,
    Vehicle,
    filled_lines,
    finite,
    whole,
)

log = logging.getLogger(__name__)

# Each column, and how headers spell it.
COLUMNS = {
    "id": r"cust|id\b|^no\b|node|number",
    "x": r"xco|\bx\b|\blat",
    "y": r"yco|\by\b|\blon|\blng",
    "demand": r"demand",
    "ready time": r"ready|earliest|open|start",
    "due date": r"due|latest|close|end",
    "service time": r"service|duration",
}
FLEET = {
    "capacity": r"capa|^q$",
    "vehicles": r"vehicle|fleet|trucks|^k$",
}  # in the header, or as further columns
STATED_COUNT = re.compile(r"(?:customers?|dimension|nodes)\s*[:=]\s*(\d{1,18})", re.IGNORECASE)
MAX_HEADER_LINES = 10_000
MAX_LINE_LENGTH = 20_000  # far beyond seven numbers, and enough to tell the formats that look alike
MAX_LINES = 1_100_000  # a spreadsheet may save all of its 1,048,576 rows, as commas alone


def parse_solomon(text: str, name: str, file: str, classic: bool = False) -> BenchmarkFile:
    rows, header = _rows(text, file), []
    for row in islice(rows, MAX_HEADER_LINES):
        if _is_data(row[2]):
            break
        header.append(row[1])
    else:
        raise InputError(
            f"{file}: not a Solomon or VRPLIB file, or cut short: it has no rows of seven numbers"
        )
    # One customer past the limit, and a row that marks the end, are enough to refuse the file.
    data = [row, *islice(rows, LIMITS["jobs"] + 2)]
    fleet = _fleet_of_header(header) | _take_fleet_columns(header, data, file)
    _refuse_look_alikes(f"{file}, line {data[0][0]}", header, [fields for _, _, fields in data])
    listed = len(data)
    if listed > 2 and _marks_the_end(data[-1][2], data[0][2]):
        log.info(f"{file}, line {data.pop()[0]}: read as the end of the file, and not as a job")
    refuse_too_many("jobs", len(data) - 1, file)

    order = _column_order(header)
    stops = [_stop(f"{file}, line {number}", fields, order) for number, _, fields in data]
    if stops[0].duration or stops[0].demand:
        raise InputError(
            f"{stops[0].where}: the first row must be the depot, with no demand and no service time"
        )
    _refuse_truncated(text, header, stops, listed, [fields[-1] for _, _, fields in data[1:]])
    if classic and "capacity" not in fleet and any(stop.demand for stop in stops):
        raise InputError(
            f"{file}, line {data[0][0]}: --classic needs the capacity, and no line above this one gives it"
        )
    count = int(fleet.get("vehicles", 0)) if classic else 0
    refuse_too_many("vehicles", count, file)
    vehicles = [Vehicle(fleet.get("capacity", math.inf))] * max(count, 1)
    geographic = bool(header and re.search(r"\blat.*\bl(on|ng)|\bl(on|ng).*\blat", _words(header[-1])))
    return BenchmarkFile(
        name, file, stops[:1], stops[1:], vehicles, unlimited=not count, geographic=geographic
    )


def _words(line: str) -> str:
    return line.lower().replace("_", " ")


def _fleet_of_header(header: list[str]) -> dict[str, float]:
    """From `NUMBER CAPACITY` over two numbers, from `CAPACITY 200`, or from a line of numbers alone."""
    found: dict[str, float] = {}
    for above, line in pairwise(["", *map(_words, header)]):
        values = [float(field) for field in _fields(line) if re.fullmatch(r"\d+(\.\d*)?", field)]
        if len(values) == len(_fields(line)) == 2:
            names = ["vehicles", "capacity"][:: -1 if above.strip().startswith("capa") else 1]
            found |= zip(names, values, strict=True)
        elif len(values) == len(_fields(line)) == 1:
            found[
                "vehicles" if re.search("number|vehicles", above) and "capa" not in above else "capacity"
            ] = values[0]
        for label, value in re.findall(r"(capacity|vehicles?(?: number)?)[\s:=,;]+(\d+(?:\.\d*)?)", line):
            found["capacity" if label == "capacity" else "vehicles"] = float(value)
    return found


def _take_fleet_columns(
    header: list[str], data: list[tuple[int, str, list[str]]], file: str
) -> dict[str, float]:
    """Removes the named columns beyond Solomon's seven that repeat the fleet in each row."""
    names = _fields(header[-1]) if header else []
    if not len(COLUMNS) < len(names) == len(data[0][2]):
        return {}
    fleet: dict[str, float] = {}
    for position, name in reversed(list(enumerate(names))):
        if what := next(
            (what for what, spelling in FLEET.items() if re.search(spelling, name.lower())), None
        ):
            for number, _, fields in data:
                where = f"{file}, line {number}"
                value = finite(fields.pop(position), where, name) if position < len(fields) else 0.0
                if value and fleet.setdefault(what, value) != value:
                    raise InputError(f"{where}: {name} is {value:g}, but {fleet[what]:g} in the rows above")
            log.info(
                f"{file}: the column {names.pop(position)} is the fleet's, and counts only with --classic"
            )
    header[-1] = ",".join(names)
    return fleet


def _marks_the_end(last: list[str], depot: list[str]) -> bool:
    """A row of zeros, as in Dumas's files; a lone 999 or -1; or the depot once more."""
    if not all(map(NUMBER.fullmatch, [*last, *depot])):
        return False
    values = list(map(float, last[1:]))
    if len(last) == len(depot):
        return not any(values) or values == list(map(float, depot[1:]))
    return last[0] in ("999", "9999", "-1") and not any(values)


def _rows(text: str, file: str) -> Iterator[tuple[int, str, list[str]]]:
    """Each line's number, text and fields."""
    for number, line in filled_lines(text):
        if number > MAX_LINES:
            raise InputError(f"{file}: more lines than the limit of {MAX_LINES:,}")
        if len(line) > MAX_LINE_LENGTH:
            cause = f"the line is longer than the limit of {MAX_LINE_LENGTH:,} characters"
            raise InputError(f"{file}, line {number}: not a Solomon or VRPLIB file: {cause}")
        if (fields := _fields(line)) and line.upper() != "EOF":
            yield number, line, fields


def _fields(line: str) -> list[str]:
    line = line.replace('"', "").replace("\N{MINUS SIGN}", "-").rstrip(",;\t ")
    if not line:
        return []
    if ";" in line or (len(line.split()) >= len(COLUMNS) and not re.search(r",\s|\s,", line)):
        # Commas separate nothing here, so they are decimal commas.
        fields = line.split(";") if ";" in line else re.split(r"\s+", line)
        return [field.strip().replace(",", ".") for field in fields]
    return re.split(r"\s*[,|]\s*|\s+", line)


def _is_data(fields: list[str]) -> bool:
    return sum(bool(NUMBER.fullmatch(field)) for field in fields) >= 5


def _refuse_look_alikes(where: str, header: list[str], rows: list[list[str]]) -> None:
    widths = {len(fields) for fields in rows[:5]}
    if min(widths) <= len(COLUMNS):
        return
    if header and len(names := _fields(header[-1])) == len(rows[0]) <= 14:
        others = [
            name for name in names if not any(re.search(each, _words(name)) for each in COLUMNS.values())
        ]
        kind = f"another format, whose columns {', '.join(others or names[len(COLUMNS) :])} would be lost"
    elif widths == {9}:
        kind = "Li and Lim's format, which needs a first line of three numbers: vehicles, capacity and speed"
    elif any(re.search(r"\bd11\b|skill", line, re.IGNORECASE) for line in header) or min(widths) > 14:
        kind = "Kovacs's technician format, whose skill columns would be lost; write it as planner tables"
    else:
        kind = "another format, such as Cordeau's, whose further columns would be lost"
    raise InputError(f"{where}: {len(rows[0])} columns, where a Solomon file has 7. This looks like {kind}")


def _column_order(header: list[str]) -> list[str]:
    """Solomon's order, unless the last header line names all seven columns in another."""
    names = _words(header[-1]) if header else ""
    found = {column: re.search(spelling, names) for column, spelling in COLUMNS.items()}
    starts = {column: match.start() for column, match in found.items() if match}
    if "id" not in starts:
        starts["id"] = -1
    return sorted(starts, key=starts.__getitem__) if len(starts) == len(COLUMNS) else list(COLUMNS)


def _stop(where: str, fields: list[str], order: list[str]) -> Stop:
    if len(fields) != len(COLUMNS):
        hint = "; is the file cut short?" if len(fields) < len(COLUMNS) else ""
        raise InputError(f"{where}: {len(fields)} values, where 7 belong ({', '.join(order)}){hint}")
    row = dict(zip(order, fields, strict=True))
    x, y, demand, ready, due, service = (finite(row[column], where, column) for column in list(COLUMNS)[1:])
    return Stop(where, str(whole(row["id"], where, "id")), (x, y), ready, due, service, demand)


def _refuse_truncated(
    text: str, header: list[str], stops: list[Stop], listed: int, last_column: list[str]
) -> None:
    for stated in STATED_COUNT.findall("\n".join(header)):
        if listed < int(stated):
            raise InputError(f"{stops[-1].where}: the file is cut short: its header announces {stated} rows")
    # A cut inside the very last number leaves seven values, but not the one that all other customers have.
    usual = set(last_column[:-1])
    if len(last_column) > 2 and len(usual) == 1 and text[-1] != "\n":
        full, last = usual.pop(), last_column[-1]
        if full.startswith(last) and float(full) != float(last):
            raise InputError(
                f"{stops[-1].where}: the file seems cut short: it ends in {last}, where all other rows have "
                f"{full}. If that is right, end the line with a line break"
            )

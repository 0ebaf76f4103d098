"""Solomon files: any header, then a row of seven numbers for the depot and for each customer."""

import re
from collections.abc import Iterator
from itertools import islice

from hsats_par.model.errors import InputError
from hsats_par.model.limits import LIMITS, refuse_too_many
from hsats_par.model.problem import Problem
from hsats_par.readers.benchmark import NUMBER, Stop, filled_lines, finite, plain_problem, whole

# Each column, and how headers spell it.
COLUMNS = {
    "id": r"cust|id\b|^no\b|node|number",
    "x": r"xco|\bx\b",
    "y": r"yco|\by\b",
    "demand": r"demand",
    "ready time": r"ready|earliest|open|start",
    "due date": r"due|latest|close|end",
    "service time": r"service|duration",
}
STATED_COUNT = re.compile(r"(?:customers?|dimension|nodes)\s*[:=]\s*(\d{1,18})", re.IGNORECASE)
MAX_HEADER_LINES = 10_000
MAX_LINE_LENGTH = 20_000  # far beyond seven numbers, and enough to tell the formats that look alike
MAX_LINES = 1_100_000  # a spreadsheet may save all of its 1,048,576 rows, as commas alone


def parse_solomon(text: str, name: str, file: str) -> Problem:
    rows, header = _rows(text, file), []
    for row in islice(rows, MAX_HEADER_LINES):
        if _is_data(row[2]):
            break
        header.append(row[1])
    else:
        raise InputError(
            f"{file}: not a Solomon or VRPLIB file, or cut short: it has no rows of seven numbers"
        )
    # One customer past the limit is enough to refuse the file.
    data = [row, *islice(rows, LIMITS["jobs"] + 1)]
    _refuse_look_alikes(f"{file}, line {data[0][0]}", header, [fields for _, _, fields in data])
    refuse_too_many("jobs", len(data) - 1, file)

    order = _column_order(header)
    stops = [_stop(f"{file}, line {number}", fields, order) for number, _, fields in data]
    if stops[0].duration or float(data[0][2][order.index("demand")]):
        raise InputError(
            f"{stops[0].where}: the first row must be the depot, with no demand and no service time"
        )
    _refuse_truncated(text, header, stops, [fields[-1] for _, _, fields in data[1:]])
    return plain_problem(name, file, stops)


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
    if widths == {9}:
        kind = "Li and Lim's pickup-and-delivery format, whose pairs would be lost"
    elif any(re.search(r"\bd11\b|skill", line, re.IGNORECASE) for line in header) or min(widths) > 14:
        kind = "Kovacs's technician format, whose skill columns would be lost; write it as planner tables"
    else:
        kind = "another format, such as Cordeau's, whose further columns would be lost"
    raise InputError(f"{where}: {len(rows[0])} columns, where a Solomon file has 7. This looks like {kind}")


def _column_order(header: list[str]) -> list[str]:
    """Solomon's order, unless the last header line names all seven columns in another."""
    names = header[-1].lower().replace("_", " ") if header else ""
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
    x, y, _, ready, due, service = (finite(row[column], where, column) for column in list(COLUMNS)[1:])
    return Stop(where, str(whole(row["id"], where, "id")), (x, y), ready, due, service)


def _refuse_truncated(text: str, header: list[str], stops: list[Stop], last_column: list[str]) -> None:
    for stated in STATED_COUNT.findall("\n".join(header)):
        if len(stops) < int(stated):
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

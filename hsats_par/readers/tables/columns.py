"""The columns of each table, and the headers that mean them."""

import re
import unicodedata

from hsats_par.readers.tables.sheet import Cell, as_text

# Spellings without case, spaces or punctuation. Those after `|` are vaguer: they count only where no
# header before the `|` is present, so `name` is the id of a table with no `id`, and else an extra column.
_PLACE = {
    "x": "x xcoord xcoordinate coordx easting",
    "y": "y ycoord ycoordinate coordy northing",
    "lat": "lat latitude",
    "lon": "lon lng longitude | long",
}
_SPELLINGS = {
    "jobs": {
        "id": "id jobid | job jobno jobnumber jobref taskid task orderid | reference ref name",
        **_PLACE,
        "earliest": "earliest earlieststart earliesttime windowstart twstart readytime notbefore | ready from start",
        "latest": "latest lateststart latesttime windowend twend duetime duedate notafter | due deadline to until end",
        "duration": "duration servicetime serviceduration jobduration | service minutes",
        "skills": "skills skill requiredskills skillsrequired skillsneeded | trade trades qualifications",
        "drop_cost": "dropcost | droppenalty penalty",
        "assigned_to": "assignedto | assigned assignee",
    },
    "staff": {
        "id": "id staffid | staff technician employee employeeid person | name | type",
        "skills": "skills skill | trade trades qualifications",
        "cost": "cost | salary wage pay dailycost costperday dayrate fixedcost",
        "count": "count | headcount quantity qty",
        **{name: f"home{name} {spellings}" for name, spellings in _PLACE.items()},
        "shift_start": "shiftstart shiftfrom shiftbegin | start starttime from earliest",
        "shift_end": "shiftend shiftto shiftfinish | end endtime finish to until latest",
        "returns": "returns return returnshome returnhome returntodepot",
    },
    "travel": {
        "from": "from fromid origin | source",
        "to": "to toid destination | target",
        "time": "time traveltime | duration minutes",
        "distance": "distance traveldistance dist | km",
    },
    "plan": {
        "route": "route",
        "staff": "staff",
        "position": "position",
        "job": "job",
        "draw": "draw",
        "speed": "speed",
        "cost_per_distance": "costperdistance",
        "read_with": "readwith",
    },
}
# For each table: spelling -> (column, rank); the lowest rank wins.
HEADERS = {
    table: {
        spelling: (column, rank)
        for column, spellings in columns.items()
        for rank, group in enumerate(spellings.split("|"))
        for spelling in group.split()
    }
    for table, columns in _SPELLINGS.items()
}
YES = {
    "yes",
    "y",
    "true",
    "1",
    "x",
    "ja",
    "oui",
    "si",
    "sí",
    "wahr",
    "vrai",
    "\N{CHECK MARK}",
    "\N{HEAVY CHECK MARK}",
}
NO = {"no", "n", "false", "0", "nein", "non", "nee", "falsch", "faux"}
UNLIMITED = {"unlimited", "no limit", "inf", "infinite", "infinity", "any", "\N{INFINITY}"}
MINUTES_IN = {
    **dict.fromkeys(("min", "mins", "minute", "minutes", "m"), 1.0),
    **dict.fromkeys(("h", "hr", "hrs", "hour", "hours", "std"), 60.0),
    **dict.fromkeys(("s", "sec", "secs", "second", "seconds"), 1 / 60),
}


def minutes_in(unit: str) -> float | None:
    """A header's unit, as `plain` spells it; None if it is not one of time that is known."""
    if re.fullmatch(r"h?h:?mm(ss)?|24h|ampm|time|local|optional|required", unit):
        return 1.0
    return MINUTES_IN.get(re.sub(r"^(in|decimal|est|estimated|approx)+", "", unit))


def columns_of(table: str) -> list[str]:
    return list(_SPELLINGS[table])


def plain(header: Cell) -> str:
    return "".join(filter(str.isalnum, unicodedata.normalize("NFKC", as_text(header)).casefold()))


def recognise(header: Cell, table: str) -> tuple[str, int, str] | None:
    """The column that a header means, its rank, and its unit, as in `Duration (min)` or `distance_km`."""
    text = as_text(header).casefold().strip()
    readings = [(text, "")]
    if with_unit := re.fullmatch(r"(.+?)\s*[(\[](.*)[)\]]\W*", text, re.DOTALL):
        readings.append((with_unit[1], with_unit[2]))
    if (with_unit := re.fullmatch(r"(.+?)[\s_]+(?:in )?(\w+)", text)) and with_unit[2] in (*MINUTES_IN, "km"):
        readings.append((with_unit[1], with_unit[2]))
    for name, unit in readings:
        known = HEADERS[table].get(plain(name))
        if (
            known
            and known[0] == "cost"
            and re.fullmatch(r"(eur|gbp|usd|chf)?(per)?(hour|hr|h|km)", plain(unit))
        ):
            return None  # a rate, which has a column of its own
        # A vague name with a strange remark, such as `Start (lat)`, is someone's own column.
        if known and (not known[1] or not unit or minutes_in(plain(unit)) or unit == "km"):
            # A header with a remark, such as `cost (old)`, yields to one without.
            return known[0], 2 * known[1] + bool(unit), plain(unit)
    return None


def names_a_column(header: Cell) -> bool:
    return any(recognise(header, table) for table in HEADERS)

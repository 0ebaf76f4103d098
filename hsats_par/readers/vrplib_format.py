"""VRPLIB files with time windows.

Sections are split here because the `vrplib` package drops node ids and line numbers, which checks need.
"""

import re
from array import array

import numpy as np
from vrplib.parse.parse_distances import parse_distances

from hsats_par.model.errors import InputError
from hsats_par.model.limits import LIMITS, refuse_too_many
from hsats_par.model.problem import Problem
from hsats_par.readers.benchmark import Stop, filled_lines, finite, plain_problem, whole

# For each section with a row a node, the values after the id.
NODE_SECTIONS = {"NODE_COORD": 2, "DISPLAY_DATA": 2, "DEMAND": 1, "TIME_WINDOW": 2, "SERVICE_TIME": 1}
KEYS = {"NAME", "COMMENT", "TYPE", "DIMENSION", "VEHICLES", "CAPACITY", "SERVICE_TIME", "EDGE_WEIGHT_TYPE"}
KEYS |= {"EDGE_WEIGHT_FORMAT", "NODE_COORD_TYPE", "DISPLAY_DATA_TYPE", "BEST_KNOWN", "OPTIMAL"}
# An indent is `[^\S\n]*`: from each blank line, `\s*` would run through all those below it.
EOF = re.compile(r"^[^\S\n]*EOF", re.MULTILINE)
SECTION = re.compile(r"^[^\S\n]*([A-Z_]+)_SECTION\b", re.IGNORECASE | re.MULTILINE)

Rows = list[tuple[str, list[str]]]  # where each row is, and its fields


def is_vrplib(text: str) -> bool:
    return bool(SECTION.search(text) or re.match(r"\s*NAME\s*:.*\n\s*(TYPE|COMMENT)\s*:", text))


def parse_vrplib(text: str, name: str, file: str) -> Problem:
    keys, sections, edges = _split(text, file)
    kind = keys.get("TYPE", "VRPTW").upper()
    if kind not in ("VRPTW", "CVRPTW", "ACVRPTW"):
        raise InputError(f"{file}: the TYPE is {kind}; only VRPTW and CVRPTW files can be read")
    size = whole(keys.get("DIMENSION", ""), file, "DIMENSION")
    weights = keys.get("EDGE_WEIGHT_TYPE", "EUC_2D").upper()
    if weights not in ("EUC_2D", "EXPLICIT"):
        raise InputError(f"{file}: the EDGE_WEIGHT_TYPE is {weights}; only EUC_2D and EXPLICIT can be read")
    for needed in ("NODE_COORD" if weights == "EUC_2D" else "EDGE_WEIGHT", "TIME_WINDOW"):
        if needed not in sections:
            raise InputError(f"{file}: there is no {needed}_SECTION; is the file cut short?")
    if "DEPOT" not in sections and not EOF.search(text):
        raise InputError(f"{file}: there is neither a DEPOT_SECTION nor an EOF; is the file cut short?")

    nodes = {part: _by_node(part, sections[part], size, file) for part in NODE_SECTIONS if part in sections}
    ids = sorted(nodes["TIME_WINDOW"])
    for part, rows in nodes.items():
        for stray in rows.keys() - set(ids):
            raise InputError(f"{rows[stray][0]}: node {stray} of the {part}_SECTION has no time window")
    depot = _depot(sections.get("DEPOT", []), ids)
    order = [depot, *(node for node in ids if node != depot)]
    service = finite(keys.get("SERVICE_TIME", "0"), file, "SERVICE_TIME")
    stops = []
    for node in order:
        where, (earliest, latest) = nodes["TIME_WINDOW"][node]
        x_y = nodes["NODE_COORD"][node][1] if "NODE_COORD" in nodes else None
        duration = nodes["SERVICE_TIME"][node][1][0] if "SERVICE_TIME" in nodes else service
        stops.append(Stop(where, str(node), (x_y[0], x_y[1]) if x_y else None, earliest, latest, duration))
    if weights == "EUC_2D":
        return plain_problem(name, file, stops)
    positions = np.searchsorted(ids, order)
    matrix = _matrix(edges, keys.get("EDGE_WEIGHT_FORMAT", "").upper(), size, file)
    return plain_problem(name, file, stops, matrix[np.ix_(positions, positions)])


def _split(text: str, file: str) -> tuple[dict[str, str], dict[str, Rows], np.ndarray]:
    """The keys, the sections and the edge weights. Stops as soon as any of them is past a limit."""
    keys: dict[str, str] = {}
    sections: dict[str, Rows] = {}
    edges, size, part = array("d"), LIMITS["jobs"] + 1, ""
    for number, line in filled_lines(text):
        where = f"{file}, line {number}"
        if line.upper() == "EOF":
            break
        if heading := SECTION.match(line):
            part = heading[1].upper()
            if part in sections:
                raise InputError(f"{where}: a second {part}_SECTION")
            if part not in (*NODE_SECTIONS, "DEPOT", "EDGE_WEIGHT"):
                raise InputError(f"{where}: a {part}_SECTION is not part of this model, and would be lost")
            sections[part] = []
        elif ":" in line:
            key, value = (word.strip() for word in line.split(":", 1))
            if key.upper() not in KEYS:
                raise InputError(f"{where}: {key} is not part of this model, and would be lost")
            keys[key.upper()] = value
            if key.upper() == "DIMENSION":
                size = whole(value, file, "DIMENSION")
                refuse_too_many("jobs", size - 1, file)
        elif not part:
            raise InputError(f"{where}: expected KEY : VALUE or the name of a section, not {line[:40]!r}")
        elif part == "EDGE_WEIGHT":
            for field in re.finditer(r"\S+", line):
                edges.append(finite(field[0], where, "an edge weight"))
                if len(edges) > size * size:
                    raise InputError(f"{where}: more edge weights than {size:,} nodes have")
        else:
            # No row has nine fields, so the rest of a long line can stay in one piece.
            sections[part].append((where, line.split(maxsplit=8)))
            refuse_too_many("jobs", len(sections[part]) - 1, file)
    return keys, sections, np.asarray(edges)


def _by_node(part: str, rows: Rows, size: int, file: str) -> dict[int, tuple[str, list[float]]]:
    nodes = {}
    for where, (node, *values) in rows:
        if len(values) != NODE_SECTIONS[part]:
            raise InputError(
                f"{where}: a row of the {part}_SECTION needs an id and {NODE_SECTIONS[part]} values"
            )
        if (number := whole(node, where, "the id")) in nodes:
            raise InputError(f"{where}: the id {number} is repeated in the {part}_SECTION")
        nodes[number] = where, [finite(value, where, f"a {part} value") for value in values]
    if len(nodes) != size or not nodes:
        hint = "; is the file cut short?" if len(nodes) < size else ""
        raise InputError(f"{file}: the {part}_SECTION has {len(nodes)} rows, but DIMENSION is {size}{hint}")
    return nodes


def _depot(rows: Rows, ids: list[int]) -> int:
    listed = [(where, whole(field, where, "the depot")) for where, fields in rows for field in fields]
    depots = [(where, node) for where, node in listed if node != -1]
    if len(depots) > 1:
        raise InputError(f"{depots[1][0]}: a second depot; for several homes, use planner tables")
    if depots and depots[0][1] not in ids:
        raise InputError(f"{depots[0][0]}: the depot {depots[0][1]} is not one of the nodes")
    return depots[0][1] if depots else ids[0]


def _matrix(values: np.ndarray, layout: str, size: int, file: str) -> np.ndarray:
    expected = {"FULL_MATRIX": size * size, "LOWER_ROW": size * (size - 1) // 2}
    if layout not in expected:
        raise InputError(f"{file}: the EDGE_WEIGHT_FORMAT must be FULL_MATRIX or LOWER_ROW, not {layout!r}")
    if len(values) != expected[layout]:
        raise InputError(f"{file}: the EDGE_WEIGHT_SECTION has {len(values)} values, not {expected[layout]}")
    if (values < 0).any():
        raise InputError(f"{file}: an edge weight is negative")
    return parse_distances([values], "EXPLICIT", layout).reshape(size, size)

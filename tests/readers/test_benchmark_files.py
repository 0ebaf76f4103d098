from pathlib import Path

import pytest

from hsats_par import InputError, check, read_problem
from hsats_par.readers.benchmarks.bundled import bundled_files

TEXT = bundled_files()["C101"].read_text()
HEADER = TEXT[: TEXT.index("    0      40")]
ROWS = [line.split() for line in TEXT[len(HEADER) :].splitlines() if line.strip()]
FROM_ONE = [[str(int(row[0]) + 1), *row[1:]] for row in ROWS]


def lines(rows, separator=" ", form="{}"):
    return "".join(
        separator.join([row[0], *(form.format(value) for value in row[1:])]) + "\n" for row in rows
    )


def vrplib(rows=FROM_ONE, keys="TYPE : CVRPTW\nEDGE_WEIGHT_TYPE : EUC_2D\n"):
    sections = {"NODE_COORD": (1, 2), "DEMAND": (3,), "TIME_WINDOW": (4, 5)}
    body = "".join(
        f"{name}_SECTION\n{lines([[row[0], *(row[c] for c in columns)] for row in rows])}"
        for name, columns in sections.items()
    )
    return (
        f"NAME : C101\n{keys}DIMENSION : 101\nCAPACITY : 200\nSERVICE_TIME : 90\n"
        + f"{body}DEPOT_SECTION\n1\n-1\nEOF\n"
    )


def essence(problem):
    return (
        problem.depot,
        problem.staff,
        [(j.location, j.earliest, j.latest, j.duration, j.skills) for j in problem.jobs],
    )


def read(content, name="file.txt"):
    Path(name).write_bytes(content if isinstance(content, bytes) else content.encode())
    return read_problem(name)


DIALECTS = {
    "capacity line": " 200\n" + lines(ROWS),
    "decimals, depot 1": lines(FROM_ONE, "    ", "{}.00") + "\n",
    "csv": "Customer,XCord,YCord,Demand,ReadyTime,DueDate,ServiceTime\n" + lines(FROM_ONE, ",").rstrip(),
    "header, then commas": HEADER + lines(ROWS, ", "),
    "semicolons and decimal commas": lines(ROWS, ";", "{},0"),
    "tabs and decimal commas": lines(ROWS, "\t", "{},00"),
    "columns in another order": "id,x,y,demand,service,ready,due\n"
    + lines([[*r[:4], r[6], r[4], r[5]] for r in ROWS], ","),
    "vrplib": vrplib(),
    "vrplib in another order": vrplib(FROM_ONE[::-1]),
    "crlf": TEXT.replace("\n", "\r\n") + "\x1a",
    "cr": TEXT.replace("\n", "\r"),
    **{
        encoding: TEXT.encode(encoding)
        for encoding in ("utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32")
    },
    "vrplib in utf-16": vrplib().encode("utf-16"),
}


@pytest.mark.parametrize("dialect", DIALECTS)
def test_each_dialect_is_c101(dialect):
    assert essence(read(DIALECTS[dialect])) == essence(read_problem("c101"))


def test_the_first_25_customers_keep_their_skills():
    assert read(HEADER + lines(ROWS[:26])).jobs == read_problem("C101").jobs[:25]


def test_all_56_are_bundled():
    assert [len(read_problem(name).jobs) for name in bundled_files()] == [100] * 56


def test_an_explicit_matrix_may_be_asymmetric():
    problem = read(
        "TYPE: VRPTW\nDIMENSION: 3\nEDGE_WEIGHT_TYPE: EXPLICIT\nEDGE_WEIGHT_FORMAT: FULL_MATRIX\nEDGE_WEIGHT_SECTION\n"
        "0 1 2 3\n0 4 5 6 0\nTIME_WINDOW_SECTION\n1 0 99\n2 0 99\n3 0 99\nDEPOT_SECTION\n2\n-1\n"
    )
    assert [check(problem, [("A+B+C", order)]).distance for order in ("13", "31")] == [3 + 2 + 6, 4 + 5 + 1]


def with_cell(row, column, value):
    rows = [list(each) for each in ROWS]
    rows[row][column] = value
    return HEADER + lines(rows)


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (TEXT[: TEXT.index("825")], r"file.txt, line 12: 4 values.*cut short"),
        (TEXT.rstrip()[:-1], "line 110: the file seems cut short"),
        (HEADER, "cut short"),
        (HEADER + lines(ROWS[:1]), "no customer"),
        ("", "not a Solomon or VRPLIB file"),
        (b"\x89PNG\r\n\x1a\n\x00\x00\x00\rIHDR" + bytes(range(256)), "not"),
        (with_cell(5, 0, "4"), "line 15: the id 4 is repeated"),
        (with_cell(3, 5, "1"), r"line 13: the window of 3 ends \(1\) before it starts \(65\)"),
        (with_cell(3, 1, "nan"), "line 13: x is 'nan', not a finite number"),
        (with_cell(3, 5, "1e999"), "not a finite number"),
        (with_cell(3, 2, "6O"), "line 13: y is '6O', not a number"),
        (with_cell(3, 6, "-5"), "line 13.*negative"),
        (HEADER + lines(ROWS[1:]), "first row must be the depot"),
        ("25 200\n" + lines([[*row, "0", "1"] for row in ROWS], "\t"), "Li and Lim"),
        ("CUST NO.\tcost\td11\n" + lines([[*row, *"0" * 21] for row in ROWS], "\t"), "Kovacs"),
        pytest.param("1 1 1 0 0 9 0\n" * 100_003, "limit of 100,000", id="too many"),
        (vrplib()[:2000], "cut short|needs an id"),
        (vrplib(FROM_ONE[:-1]), "100 rows, but DIMENSION is 101"),
        (vrplib([*FROM_ONE[:-1], FROM_ONE[3]]), "the id 4 is repeated"),
        (vrplib(keys="EDGE_WEIGHT_TYPE : GEO\n"), "GEO"),
    ],
    ids=lambda value: value[:30] if len(value) < 70 else "",
)
def test_a_bad_file_is_refused_with_its_cause(content, message):
    with pytest.raises(InputError, match=message):
        read(content)


def test_a_file_beyond_the_limit_is_not_read():
    with Path("huge.txt").open("wb") as file:
        file.truncate(200_000_001)
    with pytest.raises(InputError, match="limit of 200 MB"):
        read_problem("huge.txt")

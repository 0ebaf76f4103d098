import pytest
import xlsxwriter
import xlwt
from odf.opendocument import OpenDocumentSpreadsheet
from odf.table import CoveredTableCell, Table, TableCell, TableRow
from odf.text import P

from hsats_par import read_problem

# None is a cell that a merge covers.
SHEETS = {
    "staff": [["id", "skills"], ["Ann", "gas"]],
    "jobs": [
        [],
        ["Monday", None, None],
        ["id", "x", "y", "skills", "earliest", "latest"],
        ["depot", 0, 0],
        ["a", 1, 1, "gas", "08:00", "09:00"],
        ["b", 2, 2, None, "07:00", None],
        ["c", 3, 3, None, "10:00", None],
        ["d", 4, 4, "", None, None],
        ["e", 5, 5, "", "06:00", "12:00"],
    ],
}
MERGES = {"jobs": {(1, 0): (1, 3), (4, 3): (3, 1), (4, 5): (2, 1), (6, 4): (2, 2)}, "staff": {}}


def write_cells(name, write, merge):
    for r, row in enumerate(SHEETS[name]):
        for c, value in enumerate(row):
            if span := MERGES[name].get((r, c)):
                merge(r, c, r + span[0] - 1, c + span[1] - 1, value)
            elif value is not None:
                write(r, c, value)


def write_xlsx(path):
    with xlsxwriter.Workbook(path) as book:
        for name in SHEETS:
            sheet = book.add_worksheet(name)
            write_cells(name, sheet.write, sheet.merge_range)


def write_xls(path):
    book = xlwt.Workbook()
    for name in SHEETS:
        sheet = book.add_sheet(name)
        write_cells(
            name, sheet.write, lambda r, c, r2, c2, value, s=sheet: s.write_merge(r, r2, c, c2, value)
        )
    book.save(path)


def write_ods(path):
    book = OpenDocumentSpreadsheet()
    for name, rows in SHEETS.items():
        book.spreadsheet.addElement(table := Table(name=name))
        for r, values in enumerate(rows):
            table.addElement(row := TableRow(numberrowsrepeated=1 if values else 3))
            for c, value in enumerate(values or [""]):
                down, across = MERGES[name].get((r, c), (1, 1))
                cell = TableCell(numberrowsspanned=down, numbercolumnsspanned=across)
                if value not in ("", None):
                    cell.setAttribute("valuetype", "string")
                    cell.addElement(P(text=str(value)))
                row.addElement(CoveredTableCell() if value is None else cell)
    book.save(path)


@pytest.mark.parametrize(
    ("write", "name"), [(write_xlsx, "day.xlsx"), (write_xls, "day.xls"), (write_ods, "day.ods")]
)
def test_a_merged_cell_holds_for_all_that_it_covers(write, name):
    write(name)
    assert [(job.id, set(job.skills), job.earliest, job.latest) for job in read_problem(name).jobs] == [
        ("a", {"gas"}, 480, 540),
        ("b", {"gas"}, 420, 540),
        ("c", {"gas"}, 600, 600),
        ("d", set(), 600, 600),
        ("e", set(), 360, 720),
    ]

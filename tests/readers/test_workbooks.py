import zipfile
from datetime import date, time, timedelta
from pathlib import Path

import pytest
import xlsxwriter
import xlwt
from odf.opendocument import OpenDocumentSpreadsheet
from odf.table import Table, TableCell, TableRow
from odf.text import P

from hsats_par import InputError, Job, read_problem

SHEETS = {
    "Jobs": [
        ["Monday"],
        [],
        ["ID", "x", "y", "latest", "duration", "phone"],
        ["depot", 0, 0],
        ["007", 1.5, 2, time(8, 30), time(0, 45), "01632 960001"],
        [12, 3, 4, time(13, 0), 90, 5551234],
    ],
    "STAFF": [["id"], ["Ann"]],
}
EXPECTED = (
    Job("007", (1.5, 2), latest=510, duration=45, extra={"phone": "01632 960001"}),
    Job("12", (3, 4), latest=780, duration=90, extra={"phone": "5551234"}),
)


def cells(rows):
    return ((r, c, value) for r, row in enumerate(rows) for c, value in enumerate(row))


def write_xlsx(path, change=lambda sheet, book: None):
    with xlsxwriter.Workbook(path, {"default_date_format": "hh:mm"}) as book:
        for name, rows in SHEETS.items():
            sheet = book.add_worksheet(name)
            for cell in cells(rows):
                sheet.write(*cell)
        change(book.worksheets()[0], book)
    return path


def write_xls(path, error=False):
    book = xlwt.Workbook()
    for name, rows in SHEETS.items():
        sheet = book.add_sheet(name, cell_overwrite_ok=True)
        for r, c, value in cells(rows):
            sheet.write(
                r, c, value, xlwt.easyxf(num_format_str="hh:mm" if isinstance(value, time) else "General")
            )
    if error:
        book.get_sheet(0).row(4).set_cell_error(3, "#N/A!")
    book.save(path)
    return path


def write_ods(path, repeated=0):
    book = OpenDocumentSpreadsheet()
    for name, rows in SHEETS.items():
        book.spreadsheet.addElement(table := Table(name=name))
        for values in rows:
            table.addElement(row := TableRow())
            for value in values:
                kind = (
                    {"valuetype": "string"}
                    if isinstance(value, str)
                    else {"valuetype": "float", "value": value}
                )
                if isinstance(value, time):
                    kind = {"valuetype": "time", "timevalue": f"PT{value:%H}H{value:%M}M00S"}
                row.addElement(cell := TableCell(**kind))
                cell.addElement(P(text=str(value)))
        if repeated:
            table.addElement(row := TableRow(numberrowsrepeated=repeated))
            row.addElement(TableCell(valuetype="float", value=1, numbercolumnsrepeated=1000))
    book.save(path)
    return path


@pytest.mark.parametrize(
    ("write", "name"), [(write_xlsx, "day.xlsx"), (write_xls, "day.XLS"), (write_ods, "day.ods")]
)
def test_each_format(write, name):
    assert read_problem(write(name)).jobs == EXPECTED


def test_the_example_workbook_and_its_csv_files_are_one_problem(example_day):
    workbook, folder = read_problem(example_day / "day.xlsx"), read_problem(example_day)
    assert (workbook.jobs, workbook.staff, workbook.depot) == (folder.jobs, folder.staff, folder.depot)
    assert (len(folder.jobs), len(folder.skills)) == (40, 3)


def test_a_merged_cell_holds_for_all_its_rows():
    def merge(sheet, book):
        sheet.merge_range("D5:D6", "09:00")

    assert [job.latest for job in read_problem(write_xlsx("day.xlsx", merge)).jobs] == [540, 540]


@pytest.mark.parametrize("form", ["hh:mm", "[h]:mm"])
def test_a_time_cell_after_midnight(form):
    def late(sheet, book):
        sheet.write_number(
            "D5", timedelta(hours=26) / timedelta(days=1), book.add_format({"num_format": form})
        )

    assert read_problem(write_xlsx("day.xlsx", late)).jobs[0].latest == 26 * 60


@pytest.mark.parametrize(
    "write",
    [
        lambda: write_xlsx("day.xlsx", lambda sheet, _: sheet.write_formula("D5", "=NA()", None, "#N/A")),
        lambda: write_xls("day.xls", True),
    ],
)
def test_an_error_cell_is_not_taken_for_no_limit(write):
    with pytest.raises(InputError, match="sheet Jobs, row 5, column latest: the cell shows the error #N/A"):
        read_problem(write())


def test_a_small_workbook_that_unpacks_to_a_huge_one():
    with (
        zipfile.ZipFile(write_xlsx("day.xlsx"), "a", zipfile.ZIP_DEFLATED, compresslevel=1) as archive,
        archive.open("xl/pad.xml", "w") as entry,
    ):
        for _ in range(201):
            entry.write(bytes(1_000_000))
    with pytest.raises(InputError, match="once unpacked: larger than the limit of 200 MB"):
        read_problem("day.xlsx")


@pytest.mark.parametrize(
    "write",
    [
        lambda: write_xlsx("day.xlsx", lambda sheet, _: sheet.write("XFD1048576", 1)),
        lambda: write_ods("day.ods", 10**6),
    ],
)
def test_a_few_cells_that_span_a_huge_sheet(write):
    with pytest.raises(InputError, match="beyond the limit"):
        read_problem(write())


@pytest.mark.parametrize("keep", [0, 10, 2000])
def test_a_damaged_workbook(keep):
    path = Path(write_xlsx("day.xlsx"))
    path.write_bytes(path.read_bytes()[:keep])
    with pytest.raises(InputError, match="not a workbook, or damaged"):
        read_problem(path)


def test_a_date_cell_is_not_a_deadline_at_midnight():
    with pytest.raises(InputError, match="row 5, column latest: a date without a time"):
        read_problem(write_xlsx("day.xlsx", lambda sheet, _: sheet.write("D5", date(2026, 3, 31))))


def test_a_missing_sheet():
    with xlsxwriter.Workbook("day.xlsx") as book:
        book.add_worksheet("jobz")
    with pytest.raises(InputError, match=r"no sheet named jobs \(rename 'jobz'\?\)"):
        read_problem("day.xlsx")

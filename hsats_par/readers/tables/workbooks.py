"""xlsx, xls and ods workbooks."""

import io
import re
from collections.abc import Callable
from pathlib import Path
from xml.etree.ElementTree import ParseError
from xml.parsers.expat import ExpatError
from zipfile import BadZipFile
from zlib import error as ZlibError

from python_calamine import CalamineError, CalamineSheet, CalamineWorkbook, PasswordError, SheetTypeEnum

from hsats_par.model.errors import InputError
from hsats_par.readers.tables.sheet import Cell, Sheet
from hsats_par.readers.tables.workbook_survey import Findings, survey
from hsats_par.readers.text import read_bytes

SUFFIXES = (".xlsx", ".xlsm", ".xls", ".ods")
DAMAGE = (
    CalamineError,
    BadZipFile,
    ZlibError,
    ExpatError,
    ParseError,
    KeyError,
    EOFError,
    OSError,
    NotImplementedError,
)


def read_workbook(
    path: Path, wanted: Callable[[str], bool], kind_of: Callable[[str], str] = lambda _: "plan"
) -> tuple[dict[str, Sheet], list[str]]:
    """The sheets whose names are wanted, and the names of the others. A sheet's kind sets its limits."""
    content = read_bytes(path)
    try:
        findings = survey(content, str(path), wanted, kind_of)
        workbook = CalamineWorkbook.from_filelike(io.BytesIO(content))
        names = [sheet.name for sheet in workbook.sheets_metadata if sheet.typ == SheetTypeEnum.WorkSheet]
        sheets = {
            name: Sheet(
                f"{path}, sheet {name}",
                _cells(workbook.get_sheet_by_name(name), findings.get(name, Findings())),
            )
            for name in filter(wanted, names)
        }
    except PasswordError:
        raise InputError(f"{path}: the workbook has a password; save a copy without one") from None
    except DAMAGE as error:
        raise InputError(f"{path}: not a workbook, or damaged ({error})") from None
    return sheets, [name for name in names if name not in sheets]


def _cells(sheet: CalamineSheet, findings: Findings) -> list[list[Cell]]:
    rows: list[list[Cell]] = sheet.to_python(skip_empty_area=False)
    for (row, column), text in findings.broken.items():
        rows.extend([] for _ in range(row + 1 - len(rows)))
        rows[row].extend([""] * (column + 1 - len(rows[row])))
        rows[row][column] = text
    # A merged cell is stored in its first place alone. Text merged sideways is a title, and stays there.
    for (top, left), (bottom, right) in sheet.merged_cell_ranges or findings.merged:
        value = rows[top][left] if top < len(rows) and left < len(rows[top]) else ""
        is_title = isinstance(value, str) and not re.match(r"\d+:\d", value)
        for cells in rows[top : bottom + 1]:
            for column in range(left, min((left if is_title else right) + 1, len(cells))):
                cells[column] = value
    return rows

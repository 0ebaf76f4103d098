"""A look inside a workbook before Calamine opens it, for what Calamine would not report.

It allocates every cell between a sheet's corners, however few are filled. And it reads an error such as
`#N/A`, or a formula that was never calculated, as an empty cell, which here would mean "no limit".
"""

import io
import posixpath
import re
import zipfile
from collections import defaultdict
from collections.abc import Callable
from xml.etree.ElementTree import fromstring
from xml.parsers import expat

import xlrd
from xlsxwriter.utility import xl_cell_to_rowcol

from hsats_par.model.errors import InputError
from hsats_par.model.limits import refuse_too_large

MAX_CELLS = 26_000_000  # a square travel table for the most jobs, with room for homes
UNCALCULATED = "#UNCALCULATED"

BrokenCells = dict[tuple[int, int], str]


def survey(content: bytes, file: str, wanted: Callable[[str], bool]) -> dict[str, BrokenCells]:
    """Refuses a workbook that is too large unpacked; returns each sheet's error cells."""
    if content.startswith(xlrd.compdoc.SIGNATURE):
        return _survey_xls(content)
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        refuse_too_large(sum(entry.file_size for entry in archive.infolist()), f"{file}, once unpacked")
        if damaged := archive.testzip():  # also catches an entry that understates its size
            raise zipfile.BadZipFile(damaged)
        if "content.xml" in archive.namelist():
            return _survey_ods(archive.read("content.xml"), file)
        parts = _xlsx_parts(archive)
        return {
            name: _survey_xlsx(archive.read(parts[name]), f"{file}, sheet {name}")
            for name in filter(wanted, parts)
        }


def _refuse_sprawl(rows: int, columns: int, where: str) -> None:
    if rows * columns > MAX_CELLS:
        extent = f"{rows:,} rows by {columns:,} columns"
        raise InputError(f"{where}: its cells span {extent}, beyond the limit of {MAX_CELLS:,} cells")


def _xlsx_parts(archive: zipfile.ZipFile) -> dict[str, str]:
    links = fromstring(archive.read("xl/_rels/workbook.xml.rels"))
    targets = {link.attrib["Id"]: posixpath.join("/xl", link.attrib["Target"]) for link in links}
    return {
        sheet.attrib["name"]: posixpath.normpath(targets[link]).lstrip("/")
        for sheet in fromstring(archive.read("xl/workbook.xml")).iterfind(".//{*}sheet")
        for attribute, link in sheet.attrib.items()
        if attribute.endswith("}id")
    }


def _survey_xlsx(xml: bytes, where: str) -> BrokenCells:
    broken: BrokenCells = {}
    rows = columns = 0
    for cell in re.finditer(rb"<(?:\w+:)?c\s([^>]*[^/>])>(.*?)</(?:\w+:)?c>", xml, re.DOTALL):
        attributes, body = cell.groups()
        if body and (reference := re.search(rb"""\br=["']([A-Z]+\d+)""", attributes)):
            row, column = xl_cell_to_rowcol(reference[1].decode())
            rows, columns = max(rows, row + 1), max(columns, column + 1)
            _refuse_sprawl(rows, columns, where)
            value = re.search(rb"<(?:\w+:)?v>([^<]+)", body)
            if b't="e"' in attributes:
                broken[row, column] = value[1].decode() if value else "#ERROR"
            elif not value and b't="str"' not in attributes and re.search(rb"<(?:\w+:)?f[\s>/]", body):
                broken[row, column] = UNCALCULATED
    return broken


def _survey_ods(xml: bytes, file: str) -> dict[str, BrokenCells]:
    broken: dict[str, BrokenCells] = defaultdict(dict)
    name, row, next_row, column, width = "", 0, 0, 0, 0

    def element(tag: str, attributes: dict[str, str]) -> None:
        nonlocal name, row, next_row, column, width
        if tag == "table:table":
            name, next_row, width = attributes.get("table:name", ""), 0, 0
        elif tag == "table:table-row":
            row, column = next_row, 0
            next_row += int(attributes.get("table:number-rows-repeated", 1))
        elif tag in ("table:table-cell", "table:covered-table-cell"):
            if attributes.get("calcext:value-type") == "error":
                broken[name][row, column] = "#ERROR"
            column += int(attributes.get("table:number-columns-repeated", 1))
            if "office:value-type" in attributes or "calcext:value-type" in attributes:
                width = max(width, column)
                _refuse_sprawl(next_row, width, f"{file}, sheet {name}")

    parser = expat.ParserCreate()
    parser.StartElementHandler = element
    parser.Parse(xml, True)
    return broken


def _survey_xls(content: bytes) -> dict[str, BrokenCells]:
    """The old format holds at most 65,536 by 256 cells, so only its errors matter."""
    try:
        book = xlrd.open_workbook(file_contents=content, logfile=io.StringIO(), ragged_rows=True)
    except Exception:  # xlrd fails in many ways on a damaged or encrypted file; Calamine then says which
        return {}
    return {
        sheet.name: {
            (row, column): xlrd.error_text_from_code.get(cell.value, "#ERROR")
            for row in range(sheet.nrows)
            for column, cell in enumerate(sheet.row(row))
            if cell.ctype == xlrd.XL_CELL_ERROR
        }
        for sheet in book.sheets()
    }

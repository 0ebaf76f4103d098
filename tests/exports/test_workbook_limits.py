"""Excel counts its limits in UTF-16 units, of which an emoji takes two."""

import io

from python_calamine import CalamineWorkbook

from hsats_par.exports.workbook import Book

WRENCH = "\N{WRENCH}"


def opened(book):
    return CalamineWorkbook.from_filelike(io.BytesIO(book.content()))


def test_a_long_name_with_emoji_is_cut_between_them():
    book = Book(None)
    for name in (WRENCH * 40, WRENCH * 41, "a" + WRENCH * 40):
        book.add_sheet(name, {}, [])
    assert opened(book).sheet_names == [WRENCH * 12, WRENCH * 12 + " ~2", "a" + WRENCH * 12]


def test_a_long_name_has_room_for_a_suffix_of_four_digits():
    book = Book(None)
    book._book.sheetnames.update({f"{'a' * 25} ~{copy}": None for copy in range(2, 1100)} | {"a" * 25: None})
    assert book._free_name("a" * 40, "") == "a" * 25 + " ~1100"


def test_long_text_with_emoji_is_cut_and_not_lost():
    book = Book(None)
    book.add_sheet("Ann", {}, [{WRENCH * 20_000: WRENCH * 40_000}])
    assert opened(book).get_sheet_by_index(0).to_python() == [[WRENCH * 16_383]] * 2

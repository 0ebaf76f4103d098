from datetime import time
from pathlib import Path

import pytest
import xlsxwriter

import hsats_par
from support.commands import cli
from support.problems import write_tables
from support.roster_day import sheets_of

JOBS = "id,lat,lon,earliest,duration\ndepot,48.1,11.5,08:00,\nJ01,48.12,11.5,,30\nJ02,48.14,11.5,,45\n"


@pytest.fixture
def sheets():
    problem = hsats_par.read_problem(write_tables("day", JOBS, "id\nVan 1\n"), speed=20, cost_per_distance=2)
    hsats_par.export(hsats_par.check(problem, [("Van 1", ["J01", "J02"])]), "rota.xlsx")
    return sheets_of("rota.xlsx")


def checked(sheets, *flags):
    with xlsxwriter.Workbook("edited.xlsx") as book:
        for name, rows in sheets.items():
            sheet = book.add_worksheet(name)
            for number, row in enumerate(rows):
                sheet.write_row(number, 0, row)
    return cli("check", "day", "edited.xlsx", *flags)


def test_an_edited_rota_goes_out_again_with_new_times(sheets):
    sheets["Van 1"][-2:] = sheets["Van 1"][:-3:-1]
    assert checked(sheets, "--to", "new.xlsx").code == 0
    assert [(row[0], row[2]) for row in sheets_of("new.xlsx")["Van 1"][-2:]] == [
        ("J02", time(8, 13)),
        ("J01", time(9, 5)),
    ]
    assert "Total cost: 17.79" in cli("check", "day", "new.xlsx").out


def test_notes_and_loosely_typed_ids_break_no_rule(sheets):
    rows = sheets["Van 1"]
    rows[0][1], rows[-1][0] = "van 1", "j02"
    rows[-1:-1] = [["Lunch", "", "12:00", "12:30"], ["", "", "", "", "ring first"]]
    rows += [[], ["Keys are at reception"], ["Thanks"]]
    sheets["Notes"] = [["Job", "Remark"], ["J01", "dog"]]
    done = checked(sheets)
    assert (done.code, "Total cost: 17.79" in done.out) == (0, True)


@pytest.mark.parametrize("typed", ["J03", "J0x"])
def test_a_wrong_id_is_no_note_and_the_rota_is_not_written(sheets, typed):
    sheets["Van 1"].append([typed])
    done = checked(sheets, "--to", "new.xlsx")
    assert (done.code, f"{typed!r} is not a job" in done.out, Path("new.xlsx").exists()) == (1, True, False)


def test_lost_settings_are_said(sheets):
    assert "missing" not in checked(sheets).err
    del sheets["Overview"]
    assert "settings that the plan was made with are missing" in checked(sheets).err
    assert "missing" not in checked(sheets, "--speed", 20, "--cost-per-distance", 2).err

import re
from pathlib import Path

import pytest

from support.commands import cli, python, table

FILES = ("--jobs", "export.csv", "--staff", "people.csv")
FLAGS = ("--column", "Beleg=id", "--column", "Aufwand=duration (h)", "--where", "Area=East", "--speed", 40)


@pytest.fixture(autouse=True)
def _an_offices_files():
    Path("export.csv").write_text(
        "Beleg,lat,lon,Deadline,Aufwand,Trade,Area,Phone\ndepot,48.1,11.5,,,,,\n"
        "B1,48.12,11.53,2:30 PM,1.5,gas,East,0171\nB2,48.15,11.48,,2,roof,East,\nB3,48.2,11.4,,1,gas,West,\n"
    )
    Path("people.csv").write_text("Name,Trade,Start,End\nIda,gas,08:00,16:00\n")


def test_inspect_shows_the_columns_the_rows_left_out_and_the_day():
    done = cli("inspect", *FILES, *FLAGS)
    lines = [re.sub(" +", " ", line) for line in done.out.splitlines()]
    assert {
        "Aufwand duration h 1.5 1 h 30 min",
        "Deadline latest time of day 2:30 PM 2:30 PM",
        "Not used for planning: Phone",
        "Left out: row 5 (B3): it does not meet --where Area=East",
        "gas 1 1.5 1 8",
        "roof 1 2 0 0",
        "- B2: no one holds roof",
    } <= set(lines)
    assert (done.code, Path("results").exists()) == (0, False)


def test_every_rule_column_has_an_example(example_day):
    Path("people.csv").write_text(
        "Name,Shift,Lunch,Max hours,Hourly rate,Regular hours,Overtime rate,Capacity,Max jobs,Returns,End at\n"
        "Ida,08:00-16:00,12:00-12:30,7,20,6,1.5x,9,4,no,depot\n"
    )
    Path("export.csv").write_text(
        "id,GPS,Time window,Demand,Priority\ndepot,48 11,,,\nB1,48.1 11,9:00-10:00,3,high\n"
    )
    out = re.sub(" +", " ", cli("inspect", *FILES).out)
    for example in (
        "48.1, 11",
        "09:00 to 10:00",
        "high high",
        "08:00 to 16:00",
        "30 min, starting 12:00",
        "7 h",
        "1.5x 10",
    ):
        assert example in out
    assert cli("inspect", example_day / "day.xlsx").code == cli("inspect", "C101").code == 0


def test_saved_settings_solve_tomorrows_export_and_its_rota_needs_none():
    assert cli("inspect", *FILES, *FLAGS, "--save-settings", "office.toml").code == 0
    solved = cli("solve", *FILES, "--settings", "office.toml", "--iterations", 40, "--out", "a")
    assert "Read jobs from 3 rows, 1 left out: Beleg as id" in solved.err
    assert (
        cli("solve", "export.csv", "--staff", "people.csv", *FLAGS, "--iterations", 40, "--out", "b").code
        == 0
    )
    assert table("a", "visits").equals(table("b", "visits"))
    assert cli("export", "a", "--to", "rota.xlsx").code == cli("check", "rota.xlsx", *FILES).code == 0
    assert (
        "B3"
        in cli("inspect", *FILES, "--settings", "office.toml", "--where", "Area=West").out.split("Left")[0]
    )


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        ("sped = 3", "no setting 'sped' (did you mean 'speed'?)"),
        ("speed = ", "not valid TOML"),
        ('speed = "x"', "--speed"),
    ],
)
def test_a_bad_settings_file_is_named(content, cause):
    Path("office.toml").write_text(content)
    done = cli("inspect", *FILES, "--settings", "office.toml")
    assert (done.code, "office.toml: " in done.err, cause in done.err) == (2, True, True)


def test_inspect_imports_nothing_slow():
    arguments = ["inspect", *FILES, *map(str, FLAGS)]
    script = f"import sys\nfrom hsats_par.cli.main import app\napp({arguments}, standalone_mode=False)\n"
    assert python(
        script + "print({'numba', 'ray', 'pandas', 'pyarrow', 'scipy'} & set(sys.modules))"
    ).endswith("set()\n")


def test_no_command_overwrites_an_input():
    assert cli("solve", *FILES, *FLAGS, "--iterations", 40, "--out", "out").code == 0
    assert cli("export", "out", "--to", "rota.csv").code == 0
    Path("export.csv").write_text(Path("export.csv").read_text() + "\n")
    Path("link.csv").symlink_to("people.csv")
    before = {path: path.read_bytes() for path in Path().glob("*.csv")}
    for command in (
        ("export", "out", "--to", "export.csv"),
        ("export", "out", "--to", "link.csv"),
        ("report", "out", "--to", "people.csv"),
        ("check", "rota.csv", *FILES, "--to", "export.csv"),
        ("check", "out", "rota.csv", "--to", "rota.csv"),
        ("inspect", *FILES, *FLAGS, "--save-settings", "people.csv"),
    ):
        done = cli(*command, "--overwrite")
        assert (done.code, "is one of the inputs" in done.err) == (2, True), command
    assert before == {path: path.read_bytes() for path in before}


def test_inspect_tells_the_roster_and_the_repeats():
    Path("export.csv").write_text(
        "id,x,y,repeat,min_days_between\ndepot,0,0\nA,1,1,Mon; Thu\nB,2,2,2x/week,2\n"
    )
    Path("people.csv").write_text(
        "Name,pace,unavailable,Mon-Wed,Thu,Fri\nIda,1.25,Thu 09:00-10:00,8-16,8-12; 15-19,A/L\n"
    )
    assert {
        "- Ida: Mon 2 Mar to Wed 4 Mar 08:00-16:00; Thu 5 Mar 08:00-12:00 (away 09:00-10:00) and 15:00-19:00; "
        "Fri 6 Mar to Sun 8 Mar off; jobs take 1.25 times as long",
        "- A: 2 visits: Mon 2 Mar, Thu 5 Mar",
        "- B: 2 visits, at least 2 days apart: one from Mon 2 Mar to Fri 6 Mar, one from Wed 4 Mar to Sun 8 Mar",
    } <= set(cli("inspect", *FILES, "--days", "2026-03-02..2026-03-08").out.splitlines())

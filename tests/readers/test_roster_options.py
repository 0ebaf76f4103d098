"""--continuity-cost, --rush-hour, --buffer and --timezone, from the flag to the problem and back from a rota."""

import datetime
from pathlib import Path

import pandas as pd
import pytest

from hsats_par import (
    InputError,
    Job,
    Problem,
    RushHour,
    StaffType,
    check,
    export,
    problem_from_frames,
    read_problem,
)
from hsats_par.readers.inputs import read_input
from hsats_par.readers.options import ReadOptions
from hsats_par.solver.replanning import Replanning
from hsats_par.solver.skill_draw import SkillDraw
from support.commands import cli, python

JOBS = pd.DataFrame({"id": ["depot", "a", "b"], "x": [0, 10, 20], "y": 0, "duration": [0, 30, 30]})
STAFF = pd.DataFrame({"id": ["p"], "shift_start": ["00:00"], "shift_end": ["23:59"]})
PLAIN = Problem([Job("a", (3, 4))], [StaffType("p", shift_end=600)], depot=(0, 0))
ALL = {
    "continuity_cost": 4,
    "rush_hour": ["22:00-01:00x2", "7:30-9:30x1.5"],
    "buffer": "5 min",
    "timezone": "europe/paris",
}
TERMS = (4, (RushHour(450, 570, 1.5), RushHour(1320, 1500, 2)), 5, "Europe/Paris")
RECORD = ("continuity_cost=4", "buffer=5", "rush_hour=07:30-09:30x1.5,22:00-01:00x2", "timezone=Europe/Paris")


def day(**flags):
    return problem_from_frames(JOBS, STAFF, **flags)


def terms(problem):
    return problem.continuity_cost, problem.rush_hours, problem.buffer, problem.timezone


def write_day():
    Path("day").mkdir()
    JOBS.to_csv("day/jobs.csv", index=False)
    STAFF.to_csv("day/staff.csv", index=False)


@pytest.mark.parametrize(
    ("written", "hours"),
    [
        ("07:30-09:30x1.5", [(450, 570, 1.5)]),
        (" 7:30 \N{EN DASH} 9:30 \N{MULTIPLICATION SIGN} 1,5 ", [(450, 570, 1.5)]),
        ("4-6:30pm*2", [(960, 1110, 2)]),
        ("11am to 1pm X 1.25", [(660, 780, 1.25)]),
        ("23:00-01:00x2", [(1380, 1500, 2)]),
        ("00:00-24:00x2", [(0, 1440, 2)]),
        ("06:00-01:00 +1x2", [(360, 1500, 2)]),
        ("07:00:30-08:00x2", [(420.5, 480, 2)]),
        ("16:00-18:00x2,07:00-09:00x1,5; 09:00-10:00x3", [(420, 540, 1.5), (540, 600, 3), (960, 1080, 2)]),
        (RushHour(60, 90, 2), [(60, 90, 2)]),
        ([(60, 90, 2), "02:00-03:00x3"], [(60, 90, 2), (120, 180, 3)]),
    ],
)
def test_rush_hours_are_read_and_their_record_reads_back(written, hours):
    problem = day(rush_hour=written)
    assert problem.rush_hours == tuple(RushHour(*each) for each in hours)
    assert day(rush_hour=ReadOptions().or_else(problem.read_with).rush_hour).rush_hours == problem.rush_hours


def test_numbers_are_rush_hours_of_a_plain_problem_or_with_times():
    plain = read_problem(PLAIN, rush_hour="450-570.5x1.5")
    assert (plain.rush_hours, plain.read_with) == ((RushHour(450, 570.5, 1.5),), ("rush_hour=450-570.5x1.5",))
    assert day(rush_hour="0730-0930x1.5", times="hhmm").rush_hours == (RushHour(450, 570, 1.5),)


@pytest.mark.parametrize("written", [90, "90", "1:30", "1h30", "1,5 h", datetime.timedelta(minutes=90)])
def test_a_buffer_is_written_like_a_duration(written):
    assert read_problem(PLAIN, buffer=written).buffer == 90


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        (
            {"rush_hour": ["07:00-09:00x2", "08:30-10:00x3"]},
            "--rush-hour: .*07:00-09:00x2 and 08:30-10:00x3 overlap",
        ),
        ({"rush_hour": ["23:00-02:00x2", "01:00-03:00x3"]}, "--rush-hour: .* overlap"),
        ({"rush_hour": "07:00-09:00x0.5"}, "--rush-hour 07:00-09:00x0.5: .*factor must be from 1 to 10"),
        ({"rush_hour": "07:00-09:00"}, "--rush-hour: '07:00-09:00' is not a span of time with a factor"),
        ({"rush_hour": "07:00x2"}, "--rush-hour 07:00x2: it needs one start and one end"),
        ({"rush_hour": "11:30-1:00x2"}, "--rush-hour 11:30-1:00x2: it ends before it starts"),
        ({"rush_hour": "2026-03-02 07:00-09:00x2"}, "without a date"),
        ({"rush_hour": "7-9x2"}, "--rush-hour 7-9x2: these are plain numbers, but the day has clock times"),
        (
            {"rush_hour": [f"{hour}:00-{hour}:30x2" for hour in range(13)]},
            "--rush-hour: more rush hours than",
        ),
        ({"buffer": "-5"}, "--buffer: -5 is negative"),
        ({"buffer": "soon"}, "--buffer: 'soon' is not a duration"),
        ({"continuity_cost": -1}, "--continuity-cost must"),
        ({"timezone": "Europe/Lodnon"}, "--timezone: .*did you mean 'Europe/London'"),
        ({"timezone": "new york"}, "--timezone: .*did you mean 'America/New_York'"),
    ],
)
def test_a_bad_value_names_its_flag_and_the_cause(flags, message):
    with pytest.raises(InputError, match=message):
        day(**flags)


def test_applying_them_again_changes_nothing():
    once = day(**ALL)
    for problem in (once, read_problem(once, **ALL), read_problem(once)):
        assert (terms(problem), problem.read_with) == (TERMS, RECORD)


def test_other_values_replace_those_of_a_problem():
    other = read_problem(day(**ALL), continuity_cost=0, rush_hour="none", buffer=0, timezone="UTC")
    assert (terms(other), other.read_with) == ((0, (), 0, "UTC"), ("timezone=UTC",))


def test_saved_settings_hold_them_and_flags_override_those():
    write_day()
    flags = "--continuity-cost 4 --rush-hour 22:00-01:00x2 --rush-hour 7:30-9:30x1.5 "
    flags += "--buffer 0:05 --timezone Europe/Paris"
    assert cli("inspect", "day", *flags.split(), "--save-settings", "office.toml").code == 0
    assert terms(read_problem("day", settings="office.toml")) == TERMS
    assert terms(read_problem("day", settings="office.toml", rush_hour="none", buffer=0))[1:3] == ((), 0)


def test_a_rota_remembers_them():
    write_day()
    export(check(read_problem("day", **ALL), [("p", ["a", "b"])]), "rota.csv")
    assert cli("check", "day", "rota.csv", "--to", "again.csv").code == 0
    assert Path("again.csv").read_text() == Path("rota.csv").read_text()


def test_planning_anew_without_them_is_warned_of(caplog):
    plan, options = check(day(**ALL), [("p", ["a", "b"])]), ReadOptions()
    Replanning(plan).applied_to([read_input(day(), options)], SkillDraw(), options)
    assert (
        "--continuity-cost 4 --rush-hour 07:30-09:30x1.5,22:00-01:00x2 --buffer 5 --timezone Europe/Paris"
        in caplog.text
    )


@pytest.mark.parametrize(
    ("flags", "warning"),
    [
        ({"rush_hour": "600-700x2"}, "--rush-hour 600-700x2 has no effect: no one is at work then"),
        ({"rush_hour": "60-70x1"}, "--rush-hour 60-70x1 has no effect: its factor is 1"),
        (
            {"rush_hour": "7:00-8:00x2"},
            "--rush-hour: the day has no clock times, so these are read as minutes after midnight",
        ),
        ({"rush_hour": "599-700x2", "buffer": 5}, None),
    ],
)
def test_a_flag_that_may_not_do_what_is_meant_is_warned_of(flags, warning, caplog):
    read_problem(PLAIN, **flags)
    assert caplog.messages == [warning] * bool(warning)


@pytest.mark.parametrize(
    ("customer", "anew", "warned"), [(None, False, True), ("a", False, False), (None, True, False)]
)
def test_continuity_needs_a_second_visit_or_an_earlier_plan(customer, anew, warned, caplog):
    problem = Problem([*PLAIN.jobs, Job("b", (1, 1), customer=customer)], PLAIN.staff, depot=(0, 0))
    options, earlier = ReadOptions(continuity_cost=3), check(problem, [("p", ["a", "b"])]) if anew else None
    Replanning(earlier).applied_to([read_input(problem, options)], SkillDraw(), options)
    assert ("--continuity-cost has no effect: no customer has two visits" in caplog.text) == warned


@pytest.mark.parametrize("name", ALL)
def test_they_are_not_for_vroom(name):
    Path("day.json").write_text('{"vehicles": [], "jobs": []}')
    with pytest.raises(InputError, match=f"--{name.replace('_', '-')} is not for VROOM"):
        read_problem("day.json", **{name: ALL[name]})


def test_zones_need_no_system_database_and_errors_need_no_search():
    script = """
import sys, zoneinfo
zoneinfo.reset_tzpath([])
from hsats_par.cli.main import main
for flags in ("--timezone Europe/Lodnon", "--timezone Europe/London --rush-hour 7-9x2,8-10x2"):
    sys.argv = ["hsats-par", "solve", *flags.split()]
    sys.stderr = sys.stdout
    try:
        main()
    except SystemExit as stop:
        assert stop.code == 2
assert not {"ray", "numba"} & sys.modules.keys()
"""
    said = " ".join(python(script).split())
    assert "did you mean 'Europe/London'" in said and "overlap" in said

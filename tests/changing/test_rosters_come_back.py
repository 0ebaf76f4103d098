"""A plan with split shifts, paces and returning customers means the same in whatever form it comes back."""

import logging
from dataclasses import replace
from datetime import date, timedelta
from pathlib import Path

import pytest
import xlsxwriter

import hsats_par
from hsats_par import InputError, Job, Problem, StaffType
from hsats_par.model.clock import Clock
from hsats_par.model.route import BreakTaken
from hsats_par.readers.applying import with_options
from hsats_par.readers.options import ReadOptions
from hsats_par.readers.plans.files import written_plan
from hsats_par.replan.changes import changes
from hsats_par.study.audit import checked_plan
from support.linked_day import rows_of, write_rows
from support.roster_day import (
    ANN,
    BEN,
    JOBS,
    ROUTES,
    roster_day,
    roster_plan,
    sheets_of,
    to_be_solved,
    with_shifts,
)

MONDAY = date(2026, 3, 2)


def rotas(plan):
    paths = [Path(f"rota.{suffix}") for suffix in ("csv", "xlsx", "json")]
    for path in paths:
        hsats_par.export(plan, path, overwrite=True)
    return paths


def checked(day, rota):
    return checked_plan(day, written_plan(Path(rota), day))


def in_short(routes):
    return {route.staff: "".join(route.jobs) for route in routes if route.staff != "Ben"}


def edited(edit, plan=None, exact=True):
    hsats_par.export(plan or roster_plan(), "rota.csv")
    rows = rows_of("rota.csv")
    edit({row["job"]: row for row in rows}, rows)
    return write_rows("rota.csv", rows if exact else [row | {"exact_times": ""} for row in rows])


@pytest.mark.parametrize(
    ("shifts", "expected"),
    [
        ([(480, 720), (900, 1140)], {"Ann": "ab", "Ann (2)": "cd"}),
        ([(480, 1140)], {"Ann": "abcd"}),
        ([(300, 420), (480, 720), (900, 1140)], {"Ann (2)": "ab", "Ann (3)": "cd"}),
        ([(480, 615), (615, 1005), (1005, 1140)], {"Ann": "a", "Ann (2)": "bc", "Ann (3)": "d"}),
        ([(900, 1140)], {"Ann": "cd", "Ann (2)": "ab"}),  # the second is no shift of hers
    ],
)
def test_visits_go_to_the_shift_that_their_times_lie_in(shifts, expected):
    plan, day = roster_plan(), with_shifts(*shifts)
    earlier = to_be_solved(day, plan).earlier
    assert in_short(earlier.routes) == expected
    for rota in rotas(plan):
        assert to_be_solved(day, rota).earlier == earlier, rota
        assert in_short(checked(day, rota).routes).items() <= expected.items()
    Path("rota.csv").unlink()
    assert in_short(to_be_solved(day, edited(lambda *_: None, exact=False)).earlier.routes) == expected


def test_a_shift_that_was_worked_and_deleted_stays_in_the_past():
    day = with_shifts((900, 1140))
    problem = to_be_solved(day, roster_plan(), now="13:00")
    assert (
        hsats_par.check(problem, [(each.staff, each.jobs) for each in problem.earlier.routes]).salary == 150
    )
    with pytest.raises(InputError, match=r"'Ann from 09:20' is not staff .* has begun 'a', 'b'"):
        to_be_solved(day, rotas(roster_plan())[0], now="13:00")


def moved(job, position):
    return lambda by_job, rows: rows.insert(position, rows.pop(rows.index(by_job[job])))


@pytest.mark.parametrize(
    ("edit", "expected"),
    [
        (lambda rows, _: rows["b"].update(start="15:10"), {"Ann": "a", "Ann (2)": "bcd"}),
        (lambda rows, _: rows["b"].update(route="1"), {"Ann": "a", "Ann (2)": "bcd"}),
        (moved("b", 3), {"Ann": "a", "Ann (2)": "cbd"}),
        (lambda rows, _: rows["e"].update(staff="ann", route=""), {"Ann": "abe", "Ann (2)": "cd"}),
        (lambda rows, _: rows["e"].update(staff="Ann", route="1"), {"Ann": "ab", "Ann (2)": "cde"}),
        (lambda by_job, rows: rows.remove(by_job["(home)"]), {"Ann": "ab", "Ann (2)": "cd"}),
    ],
)
def test_edits_to_a_table(edit, expected):
    rota = edited(edit)
    assert in_short(checked(roster_day(), rota).routes) == expected
    assert in_short(to_be_solved(roster_day(), rota).earlier.routes) == expected


def test_a_row_of_a_sheet_is_moved_past_the_home_row():
    hsats_par.export(roster_plan(), "rota.xlsx")
    sheets = sheets_of("rota.xlsx")
    sheets["Ann"].append(sheets["Ann"].pop(6))
    with xlsxwriter.Workbook("rota.xlsx", {"default_date_format": "hh:mm"}) as book:
        for name, rows in sheets.items():
            sheet = book.add_worksheet(name)
            for number, row in enumerate(rows):
                sheet.write_row(number, 0, row)
    assert in_short(checked(roster_day(), "rota.xlsx").routes) == {"Ann": "a", "Ann (2)": "cdb"}


def test_a_rota_without_times_goes_by_the_windows():
    rows = [{"staff": staff, "job": job} for staff, jobs in (("Ann", "abcd"), ("Ben", "ef")) for job in jobs]
    assert checked(roster_day(), write_rows("rota.csv", rows)).assignment == ROUTES


def test_a_moved_row_is_timed_at_its_new_persons_pace_with_buffer_rush_hour_and_absence():
    jobs = [*JOBS[:3], Job("d", (20, 0), duration=30), *JOBS[4:]]
    day = roster_day(jobs=jobs, buffer=5, rush_hours=[(900, 960, 2)])

    def edit(by_job, rows):
        by_job["d"].update(staff="Ben", route="2", start="")
        rows.append(rows.pop(rows.index(by_job["d"])))

    route = to_be_solved(day, edited(edit, roster_plan(day))).earlier.routes[-1]
    # f ends at 15:15. After the buffer, ten minutes of road take twenty.
    assert (route.visits[-1].start, route.visits[-1].end, route.finish) == (940, 985, 1005)
    assert route.breaks == (BreakTaken(780, 840),)


def test_breaks_under_break_after_come_back_without_exact_times():
    ben = replace(BEN, break_after=120, break_duration=20, unavailable=(), breaks=[(720, 720, 30)])
    plan = roster_plan(day := roster_day(ben=ben))
    assert len(plan.routes[2].breaks) > 1

    def edit(by_job, _):
        by_job["f"].update(start="14:35")

    assert (
        to_be_solved(day, edited(edit, plan, exact=False)).earlier.routes[2].breaks == plan.routes[2].breaks
    )


def care_week(monday, customer="Adams", **options):
    jobs = [Job("wash", (3, 4), duration=30, repeat="mon; tue", customer=customer)]
    staff = [replace(ANN, cost=0), StaffType("Ben", shift_start=480, shift_end=960)]
    options = ReadOptions(days=f"{monday}..{monday + timedelta(1)}", **options)
    return with_options(Problem(jobs, staff, depot=(0, 0), clock=Clock()), options)


def served_by(week, person):
    return roster_plan(week, [(person.format(job.due_date), [job.id]) for job in week.jobs])


def test_last_weeks_plan_tells_only_who_has_been_seen(caplog):
    caplog.set_level(logging.INFO)
    last, week = (
        served_by(care_week(MONDAY), "Ann {} (2)"),
        care_week(MONDAY + timedelta(7), continuity_cost=9),
    )
    for form in (last, *rotas(last)):
        problem = to_be_solved(week, form)
        assert (problem.earlier.seen, problem.earlier.routes) == ({"Adams": ("Ann",)}, ())
    assert "only tells whom the customers have seen" in caplog.text
    assert "cancelled" not in caplog.text

    same, other = served_by(problem, "Ann {}"), served_by(problem, "Ben {}")
    assert (same.penalty, other.penalty, changes(problem, other.routes)) == (0, 9, [])
    assert [checked(week, rota).penalty for rota in rotas(other)] == [9] * 3
    assert "Changes" not in sheets_of("rota.xlsx")


@pytest.mark.parametrize(
    ("options", "terms", "said"),
    [
        ({}, {}, "a plan of another day: of 2026-03-02..2026-03-03, not of 2026-03-09"),
        ({"continuity_cost": 9}, {"promise": 30}, "For continuity alone"),
        ({"continuity_cost": 9, "customer": "Baker"}, {}, "Nor does it tell who has been to any customer"),
    ],
)
def test_last_weeks_plan_is_of_no_other_use(options, terms, said):
    with pytest.raises(InputError, match=said):
        to_be_solved(
            care_week(MONDAY + timedelta(7), **options), served_by(care_week(MONDAY), "Ann {}"), **terms
        )


def test_a_job_in_a_second_shift_of_a_week_has_its_record():
    week = care_week(MONDAY)
    plan = served_by(week, "Ann {} (2)")
    done = replace(week, jobs=[replace(week.jobs[0], status="done"), week.jobs[1]])
    for form in (plan, *rotas(plan)):
        problem = to_be_solved(done, form, now="2026-03-03 08:00")
        assert hsats_par.check(problem, plan.assignment).routes == plan.routes

"""Crews, links, pickups and lateness, as offices write them."""

import logging
import math
from datetime import time, timedelta

import pandas as pd
import pytest
import xlsxwriter

from hsats_par import InputError, check, problem_from_frames, read_problem
from hsats_par.evaluate.reasons import impossible_jobs
from support.commands import cli
from support.problems import write_tables

THREE = "id,count,shift_start\nAnn,3,07:00\n"
VANS = "id,capacity\nAnn,9\n"


def folder(columns, staff=THREE, ids="abc"):
    """Each column's cells are those of the last jobs."""
    rows = [["id", "x", "y", "latest", *columns], ["depot", 0, 0, "18:00"]]
    filled = [[*[""] * len(ids), *([each] if isinstance(each, str) else each)] for each in columns.values()]
    rows += [[name, 1, 1, "12:00", *(each[at - len(ids)] for each in filled)] for at, name in enumerate(ids)]
    return write_tables("day", "".join(",".join(f'"{cell}"' for cell in row) + "\n" for row in rows), staff)


def last(cells, staff=THREE, ids="abc", **options):
    return read_problem(folder(cells, staff, ids), **options).jobs[-1]


@pytest.mark.parametrize(
    ("column", "cell", "value", "headers"),
    [
        (
            "people",
            "2",
            2,
            "People|Crew size|No. of technicians|Anzahl Techniker|Nombre de techniciens|Aantal monteurs",
        ),
        ("after", "a", ("a",), "After|Predecessor(s)|Depends on|After (job no.)|Vorgänger|Après|Después de"),
        ("together_with", "a", "a", "Together with|Same time as|Zusammen mit|En même temps que|Samen met"),
        ("same_person_as", "a", "a", "Same engineer as|Gleicher Techniker wie|Mismo técnico que"),
        ("picked_up_at", "a", "a", "Picked up at|Collect from|Abholung bei|Enlevé à"),
        (
            "late_cost",
            "6",
            6,
            "Late cost (€/h)|Late fee per hour|Verspätungskosten|Coût de retard|late_cost_eur",
        ),
        ("late_cost", "0.5", 30, "Late cost per minute|Late cost (EUR/min)"),
        ("wait_cost", "48", 2, "Wait cost (per day)|Wartekosten pro Tag|Coste de espera por día"),
    ],
)
def test_headers(column, cell, value, headers):
    for header in headers.split("|"):
        assert getattr(last({header: cell}), column) == value, header


@pytest.mark.parametrize(
    ("header", "cell", "minutes"),
    [
        ("min_gap", "45", 45),
        ("Min gap (h)", "1,5", 90),
        ("min_gap_hours", "2", 120),
        ("Gap min", "45", 45),
        ("Minimum gap (days)", "2", 2880),
        ("Mindestabstand", "2h", 120),
        ("Écart minimum", "1:30", 90),
        ("Min gap (h)", "1 day", 1440),
        ("min_gap", "1d 4h", 1680),
        ("min_gap", "2 días", 2880),
        ("min_gap", "1 days 02:00:00", 1560),
    ],
)
def test_gaps(header, cell, minutes):
    job = last({"after": "a", header: cell, "max_gap": "no limit"})
    assert (job.min_gap, job.max_gap) == (minutes, math.inf)


def test_prices_and_counts_with_their_words():
    prices = {"€1,250.50": 1250.5, "30/h": 30, "£30 an hour": 30, "0,50 € pro Minute": 30, "30 p/h": 30}
    assert {cell: last({"late_cost": cell}).late_cost for cell in prices} == prices
    people = {"": 1, "1": 1, "2.0": 2, "2 people": 2, "3-man": 3}
    assert {cell: last({"people": cell}).people for cell in people} == people
    skills = {"": None, "Any": set(), "none": set(), "Lifting; gas": {"lifting", "gas"}}
    assert {cell: last({"people": "2", "helper_skills": cell}).helper_skills for cell in skills} == skills
    assert last({"people": "1", "helper_skills": "any"}).helper_skills is None


@pytest.mark.parametrize(
    ("ids", "cell", "found"),
    [
        *(
            (("a", "b"), cell, ("a", "b"))
            for cell in ("A; B", "a,b,", "a|b", "a\nb", "a and b", "b + a", "a/b", "a b")
        ),
        (("012", "7"), "12.0;#7", ("012", "7")),
        (("12.0", "7.0"), "12", ("12.0",)),
        (("J 1", "J 2"), "j1, j 2", ("J 1", "J 2")),
        (("Lee, J", "Lee", "A/7"), "Lee, J, a/7", ("A/7", "Lee, J")),
        (("a;b", "a", "b"), "a;b", ("a;b",)),
        (("C++", "Black and white"), "c++; black and white", ("Black and white", "C++")),
        (("1", "2", "3", "12"), "1 2 3", ("1", "2", "3")),
        (("1", "2"), ["1", "0"], ()),
    ],
)
def test_ids(ids, cell, found):
    assert last({"after": cell}, ids=(*ids, "last")).after == found


def test_a_workbook_and_frames():
    with xlsxwriter.Workbook("day.xlsx", {"default_date_format": "[h]:mm"}) as book:
        sheet = book.add_worksheet("jobs")
        rows = [["id", "x", "y", "after", "min_gap", "max_gap"], ["depot", 0, 0], [12, 1, 1]]
        for number, row in enumerate([*rows, [13, 2, 2, 12.0, time(1, 30), timedelta(hours=36)]]):
            sheet.write_row(number, 0, row)
        book.add_worksheet("staff").write_column(0, 0, ["id", "Ann"])
    jobs = pd.DataFrame({"id": ["depot", 12, 13], "x": 0, "y": 0, "after": [None, None, [12.0]]})
    jobs = jobs.assign(
        min_gap=[None, None, 90], max_gap=pd.to_timedelta([None, None, "36h"]), people=math.nan
    )
    for problem in (read_problem("day.xlsx"), problem_from_frames(jobs, pd.DataFrame({"id": ["Ann"]}))):
        job = problem.jobs[-1]
        assert (job.after, job.min_gap, job.max_gap, job.people) == (("12",), 90, 2160, 1)


def test_pickups_go_with_their_capacities():
    assert last({"Pickup": "3"}, VANS).pickup == {"": 3}
    assert last({"Pick-up ladders": "2"}, "id,capacity_ladders\nAnn,4\n").pickup == {"ladders": 2}
    job = last({"Weight (kg)": "5", "Pickup": "3 kg"}, VANS)
    assert job.demand.keys() == job.pickup.keys() == {"weight"}
    assert last({"Pickup (m3)": "2"}, "id,Capacity (kg),Capacity (m3)\nAnn,9,4\n").pickup == {"m3": 2}
    assert last({"picked_up_at": ["a", "Depot"]}).picked_up_at is None


def test_a_crew_may_be_named_with_and():
    staff = "id\nAnn\nBen\nCy\n"
    assert last({"people": "2", "assigned_to": "Ann & ben"}, staff).assigned_to == ("Ann", "Ben")
    with pytest.raises(InputError, match="not in the staff table"):
        last({"assigned_to": "Ann and Ben"}, staff)


@pytest.mark.parametrize(
    ("header", "cell", "advice"),
    [
        ("After", "lunch", "would be read as after if it held ids of jobs"),
        ("after", "2 days", "ids of jobs"),
        ("Together with", "Mr Lee", "ids of jobs"),
        ("Picked up at", "depot", "ids of jobs"),
        ("picked_up_at", "09:30", "ids of jobs"),
        ("after", "yes", "ids of jobs"),
        ("People", "Mr and Mrs Lee", "numbers from 1 to 6"),
        ("People", "40", "numbers from 1 to 6"),
        ("Pickup", "yes", "numbers"),
        ("Pickup", "9am", "numbers"),
        ("pickup_lat", "51.5", "no one in the staff table has a capacity_lat"),
        ("Late cost", "10%", "amounts for each hour"),
        ("Late cost (flat)", "10", "without its remark"),
        ("Min gap", "30", "needs a column after"),
        ("Max late", "15", "needs a late cost"),
        ("Helper skills", "lifting", "needs a column people"),
        *((header, "2", "") for header in ("After hours", "People (h)", "Crew", "Late fee", "Pickup time")),
    ],
)
def test_an_office_s_own_column_is_carried_along(header, cell, advice, caplog):
    job, plain = last({header: cell}, VANS, "123"), last({}, VANS, "123")
    assert vars(job) == vars(plain) | {"extra": {header: cell}}
    assert any(repr(header) in message and advice in message for message in caplog.messages)


def test_another_header_is_said_and_can_be_undone(caplog):
    assert last({"Depends on": "a"}).after == ("a",)
    assert 'read as after. If it means something else, give --column "Depends on=ignore"' in caplog.text
    assert last({"Depends on": "a"}, columns="Depends on=ignore").after == ()
    assert last({"Parent": "a"}).after == ()
    assert 'the ids of other jobs. To link them, give --column "Parent=after"' in caplog.text
    job = last({"Parent": "a", "Dry": "2"}, columns=["Parent=after", "Dry=min_gap (h)"])
    assert (job.after, job.min_gap) == (("a",), 120)
    assert last({"Crew size": "3", "People": "2"}, where="People=2").people == 2
    assert last({"Not before": "09:00", "Pickup": "x"}, "id,skills\nAnn,pickup\n").skills == {"pickup"}


@pytest.mark.parametrize(
    ("columns", "message"),
    [
        ({"after": ["c", "a", "b"]}, "rows 3, 4 and 5: the links form a cycle"),
        ({"After": ["a", "lunch"]}, "row 5, column After: 'lunch' is not the id of a job.*After=ignore"),
        ({"after": "a;bb"}, r"row 5, column after: 'bb' is not the id of a job \(did you mean 'b'"),
        ({"after": ["a", "#REF!"]}, "row 5, column after: the cell shows the error"),
        ({"after": "c"}, "row 5, column after: after names the job itself"),
        ({"together_with": "a;b"}, "row 5, column together_with: together_with takes the id of one job"),
        (
            {"after": "a", "min_gap": "2h", "max_gap": "90"},
            r"row 5, .*min_gap \(2h\) is above max_gap \(90\)",
        ),
        ({"after": "a", "min_gap": "-5"}, "row 5, column min_gap: -5 is negative"),
        ({"after": "a", "min_gap": "45:00"}, "row 5, column min_gap: '45:00' is ambiguous"),
        ({"max_gap": "30"}, "row 5, column max_gap: max_gap needs after"),
        ({"people": "4"}, "row 5: job 'c' needs 4 people, but the staff has only 3"),
        ({"people": "7"}, "row 5, column people: people must be a whole number from 1 to 6"),
        ({"People": ["2", "Mr Lee"]}, "row 5, column People: 'Mr Lee' is not a number"),
        ({"helper_skills": "lifting"}, "row 5, column helper_skills: helper_skills needs people of 2"),
        ({"picked_up_at": ["a", "b"]}, "rows 4 and 5: job 'c' is picked_up_at 'b', which is itself"),
        ({"together_with": "a", "same_person_as": "a"}, "rows 3 and 5: the links of the jobs .* contradict"),
        ({"together_with": "a", "after": "a", "min_gap": "5"}, "rows 3 and 5: the links .* contradict"),
        ({"max_late": "15"}, "row 5, column max_late: max_late needs a late cost"),
        ({"late_cost": ["5", "5/km"]}, "row 5, column late_cost: '5/km' is not an amount for each hour"),
        ({"wait_cost": "-1"}, "row 5, column wait_cost: -1 is negative"),
    ],
)
def test_faults_name_their_rows(columns, message):
    with pytest.raises(InputError, match=f"jobs.csv, {message}"):
        last(columns)


@pytest.mark.parametrize(
    ("header", "cell", "ids"),
    [
        ("after", "ghost", "abc"),
        ("picked_up_at", "99", "abc"),
        ("Same time as", "1077", ("1001", "1002")),
        ("Depends on", "wo-9; wo-8", ("WO-11", "WO-12")),
    ],
)
def test_an_unknown_id_is_refused_where_it_is_the_only_link(header, cell, ids):
    with pytest.raises(InputError, match=f"row {len(ids) + 2}, column {header}: .* is not the id of a job"):
        last({header: cell}, ids=ids)


def test_further_faults():
    with pytest.raises(InputError, match="'1 2' could be the job '12' or several"):
        last({"after": "1 2"}, ids=("1", "2", "12", "13"))
    with pytest.raises(InputError, match=r"row 5, column pickup_ladder: .*did you mean 'capacity_ladders'"):
        last({"pickup_ladder": "1"}, "id,capacity_ladders\nAnn,4\n")
    ids = list(map(str, range(52)))
    with pytest.raises(InputError, match="row 54, column after: more jobs in after than the limit of 50"):
        last({"after": ";".join(ids[:-1])}, ids=ids)


@pytest.mark.slow
def test_a_long_chain_and_a_long_cycle():
    ids = [f"J{number}" for number in range(10_000)]
    assert len(read_problem(folder({"after": ids[:-1]}, ids=ids)).all_links) == 9_999
    with pytest.raises(InputError, match=r"rows 3, 4, .* and 9,992 more: the links form a cycle"):
        last({"after": [ids[-1], *ids[:-1]]}, ids=ids)


OPEN = {"where": "Status=Open"}
MONDAY, TUESDAY = "2026-03-02", "2026-03-03"


@pytest.mark.parametrize(
    ("columns", "options", "planned", "said"),
    [
        ({"Status": ["Done", "Open", "Open"], "after": "a"}, OPEN, "bc", "nothing to wait for"),
        ({"Date": [MONDAY, TUESDAY, TUESDAY], "after": "a"}, {"date": TUESDAY}, "bc", "is taken as done"),
        ({"Date": [MONDAY, TUESDAY, TUESDAY], "after": "a"}, {"days": TUESDAY}, "bc", "is taken as done"),
        ({"Status": ["Cancelled", "", "Done"], "after": "a"}, {}, "bc", "'a' (row 3) is cancelled, so"),
        ({"Cancelled": ["x", "", ""], "same_person_as": "a"}, {}, "bc", "anyone may serve 'c'"),
        ({"Cancelled": "x", "picked_up_at": "a"}, {}, "ab", "nothing is collected for it at 'a'"),
        (
            {"Status": ["Done", "Open", "Open"], "picked_up_at": "a"},
            OPEN,
            "bc",
            "counts as loaded at the start",
        ),
    ],
)
def test_links_to_rows_that_are_left_out(columns, options, planned, said, caplog):
    problem = read_problem(folder(columns), **options)
    assert ("".join(problem.job_by_id), problem.all_links, impossible_jobs(problem)) == (planned, (), [])
    assert any(said in each.message and each.levelno == logging.WARNING for each in caplog.records)


@pytest.mark.parametrize(
    ("columns", "options", "job", "why"),
    [
        (
            {"Date": [TUESDAY, MONDAY, MONDAY], "after": "a"},
            {"date": MONDAY},
            "c",
            f"it must come after job 'a', which is not before {TUESDAY}",
        ),
        (
            {"Cancelled": ["x", "", ""], "picked_up_at": "a"},
            {},
            "c",
            "it is picked up at job 'a', which is can",
        ),
        ({"Cancelled": ["x", "", ""], "together_with": "a"}, {}, "c", "it must start together with job 'a'"),
        ({"Cancelled": "x", "together_with": "a"}, {}, "a", "it must start together with job 'c'"),
    ],
)
def test_a_job_that_needs_one_which_is_not_served_is_impossible(columns, options, job, why, caplog):
    ((found, sentence),) = impossible_jobs(read_problem(folder(columns), **options))
    assert found == job and sentence.startswith(why)
    assert f"so {job!r} cannot be served" in caplog.text


def unserved_in_the_rota(day):
    """Which is checked on the way."""
    assert cli("solve", day, "--iterations", 20, "--workers", 1, "--out", "out").code == 0
    assert cli("export", "out", "--to", "rota.json").code == cli("check", day, "rota.json").code == 0
    rows = pd.read_parquet("out/unserved.parquet")
    return {row.job: (row.reason, row.detail) for row in rows.itertuples()}


def test_all_that_depend_on_a_cancelled_job_are_unserved():
    columns = {"Cancelled": ["x", *[""] * 4], "after": ["a", "b", "", ""], "together_with": ["d", "", ""]}
    day = folder(columns | {"people": ["2", "", "", ""]}, ids="abcde")
    unserved = unserved_in_the_rota(day)
    assert list(unserved) == ["b", "c", "d"]
    assert all(
        why[0] == "impossible_link" and "'a', which is cancelled" in why[1] for why in unserved.values()
    )
    (broken,) = check(read_problem(day), [("Ann", ["b"]), ("Ann", ["b"])]).violations
    assert broken == "job 'b' cannot be served: it must come after job 'a', which is cancelled"


def test_a_crew_that_is_short_today_is_unserved():
    unserved = unserved_in_the_rota(
        folder({"people": ["2", ""], "after": "b"}, "id,Status\nAnn,\nBen,Sick\n")
    )
    assert {job: why[0] for job, why in unserved.items()} == {"b": "too_few_people", "c": "impossible_link"}
    with pytest.raises(InputError, match="row 5: job 'c' needs 3 people, but the staff has only 2"):
        last({"people": "3"}, "id,Status\nAnn,\nBen,Sick\n")


WEEK = {"days": f"{TUESDAY}..2026-03-06"}


@pytest.mark.parametrize(
    ("end", "day", "gaps", "options", "starts", "days", "said"),
    [
        ("08:00", "", ("2 h", "3 h"), {}, (600, 660), None, None),
        ("08:00", "", ("5 h", ""), {}, None, None, None),
        ("", "", ("2 h", ""), {}, (-math.inf, 720), None, "gap after it is not checked"),
        (f"{MONDAY} 08:00", "", ("2 h", ""), {}, (-math.inf, 720), None, "planned, with --date"),
        (f"{MONDAY} 10:00", "", ("1 day", ""), WEEK, (-math.inf, 720), (4, 6), None),
        ("10:00", MONDAY, ("1 day", ""), {"date": TUESDAY}, (600, 720), None, None),
        ("10:00", MONDAY, ("2 days", "49 h"), WEEK, (600, 660), (4, 4), None),
        ("10:00", "", ("1 day", ""), WEEK, (-math.inf, 720), None, "actual_end, with its date"),
        ("", MONDAY, ("2 days", ""), {"date": TUESDAY}, None, None, None),
        ("", MONDAY, ("1 day", ""), {"date": TUESDAY}, (-math.inf, 720), None, "only by its date"),
        ("", MONDAY, ("2 h", ""), {"date": TUESDAY}, (-math.inf, 720), None, None),
    ],
)
def test_gaps_after_a_job_that_is_done(end, day, gaps, options, starts, days, said, caplog):
    columns = {"Status": ["Done", "Open", "Open"], "Actual end": [end, "", ""], "after": "a"}
    columns |= {"Date": [day, TUESDAY, ""]} if day else {}
    job = last(columns | dict(zip(("min_gap", "max_gap"), gaps, strict=True)), **OPEN, **options)
    assert (None if job.ruled_out else (job.opens, job.closes)) == starts
    assert (job.release_date and (job.release_date.day, job.due_date.day)) == days
    assert said in caplog.text if said else "gap after it" not in caplog.text


def test_a_link_to_a_row_that_is_merely_not_chosen_is_refused():
    with pytest.raises(
        InputError, match=r"row 5, column after: 'a' \(row 3\) is left out \(it does not meet"
    ):
        last({"Area": ["West", "East", "East"], "after": "a"}, where="Area=East")


def test_the_late_cost_is_for_jobs_that_have_none(caplog):
    day = folder({"late_cost": ["5", ""], "max_late": "15"})
    problem = read_problem(day, late_cost=0, worst_late_cost=9)
    assert [(job.late_cost, job.closes) for job in problem.jobs] == [(0, math.inf), (5, math.inf), (0, 735)]
    assert (problem.worst_late_cost, set(problem.read_with)) == (9, {"late_cost=0", "worst_late_cost=9"})
    assert (
        cli("inspect", day, "--late-cost", 0, "--worst-late-cost", 9, "--save-settings", "s.toml").code == 0
    )
    assert read_problem(day, settings="s.toml").jobs == problem.jobs
    assert {job.late_cost for job in read_problem("C101", late_cost=3).jobs} == {3}
    with pytest.raises(InputError, match="already have theirs, from --late-cost 0"):
        read_problem(problem, late_cost=4)
    with pytest.raises(InputError, match="--late-cost"):
        read_problem(day, late_cost=-1)
    last({}, worst_late_cost=9)
    assert "--worst-late-cost has no effect" in caplog.text


@pytest.mark.parametrize(
    ("columns", "doubt"),
    [
        ({"after": "a", "min_gap": "2"}, "row 5, column min_gap: 2 is read as minutes"),
        ({"after": "a", "min_gap": "6 h"}, "'c' could start no sooner than 13:00"),
        ({"after": "a", "min_gap": "1 day"}, "To plan several days, give --days"),
        ({"late_cost": "0"}, "start at any later time, for nothing"),
        ({"late_cost": "5", "max_late": "12:30"}, "12:30 is read as 12 h 30 min after the latest start"),
        ({"people": "2", "helper_skills": "lifting"}, "No one holds the skill 'lifting'"),
        ({"Peple": "2"}, "'Peple' (did you mean 'people'?)"),
    ],
)
def test_doubts(columns, doubt, caplog):
    last(columns)
    assert doubt in caplog.text


def test_inspect_says_the_rules_in_words():
    columns = {"people": ["2", ""], "after": "a;b", "max_gap": "1h30", "late_cost": "€30", "max_late": "20"}
    shown = cli("inspect", folder(columns | {"duration": ["30", "30"]}))
    assert (shown.code, shown.err) == (0, "")
    assert "- b: 2 people\n" in shown.out
    assert "3 jobs with 1.5 h of work" in shown.out
    assert (
        "- c: starts at most 1 h 30 min after the end of a and of b; may start up to 20 min after 12:00, at 30 an hour"
    ) in shown.out

"""A rota with crews and links comes back, as it was or edited."""

import pytest

import hsats_par
from hsats_par import InputError, Job, Problem, StaffType
from hsats_par.model.plan import source_of
from hsats_par.readers.plans.earlier import read_earlier_plan
from support.commands import cli
from support.linked_day import JOBS, STAFF, linked_plan, rows_of, write_rows
from support.problems import write_tables


@pytest.fixture
def plan():
    return linked_plan()


@pytest.fixture
def rows(plan):
    hsats_par.export(plan, "rota.csv")
    return {(row["staff"], row["job"]): row for row in rows_of("rota.csv")}


def saved(rows, without=()):
    kept = [{name: cell for name, cell in row.items() if name not in without} for row in rows.values()]
    return write_rows("edited.csv", kept)


def read_back(path, plan):
    return read_earlier_plan(path, source_of(plan).problem, None)


def starts(earlier):
    visits = ((route.staff, visit) for route in earlier.routes for visit in route.visits)
    return {
        (staff, visit.job): f"{visit.start // 60:02.0f}:{visit.start % 60:02.0f}" for staff, visit in visits
    }


@pytest.mark.parametrize("form", ["csv", "xlsx", "json"])
def test_an_unedited_rota_means_what_its_plan_does(plan, form):
    hsats_par.export(plan, rota := f"rota.{form}")
    earlier, done = read_back(rota, plan), cli("check", "day", rota)
    assert (earlier.content, earlier.as_made) == (read_back(plan, plan).content, True)
    assert (done.code, "as written" in done.err, f"Total cost: {plan.cost:.2f}" in done.out) == (
        0,
        False,
        True,
    )


@pytest.mark.parametrize("routes", [[["a"], ["a"]], [["a", "b"], ["a"]], [["a"], ["b", "a"]]])
def test_people_of_one_type_are_told_apart(routes):
    jobs = [Job("a", (1.2345, 0), people=2), Job("b", (2.3456, 0), drop_cost=1)]
    plan = hsats_par.check(
        Problem(jobs, [StaffType("van", count=2)], depot=(0, 0)), [("van", r) for r in routes]
    )
    hsats_par.export(plan, "rota.csv")
    earlier = read_back("rota.csv", plan)
    assert (earlier.content, earlier.as_made) == (read_back(plan, plan).content, True)


@pytest.mark.parametrize("without", [["exact_times"], ["exact_times", "arrival", "start", "end"]])
def test_without_its_times_it_is_timed_with_its_links(plan, rows, without):
    assert starts(read_back(saved(rows, without), plan)) == starts(plan)


def test_a_member_is_swapped(plan, rows):
    rows["Ben", "lift"] |= {"staff": "Cy", "route": ""}
    done = cli("check", "day", saved(rows), "--to", "new.csv")
    assert (done.code, "as written" in done.err) == (0, False)
    assert [row["meets"] for row in rows_of("new.csv") if row["job"] == "lift"] == ["Cy", "Ann"]
    assert starts(read_back("edited.csv", plan))["Cy", "lift"] == "09:00"


def test_a_member_who_cannot_be_there_in_time_delays_the_crew_and_what_follows(rows):
    rows["Ben", "lift"] |= {"staff": "Cy", "route": ""}
    write_tables(
        "later", JOBS, "id,start,end,capacity\nAnn,08:00,16:00,4\nBen,08:00,16:00,4\nCy,09:10,16:00,4\n"
    )
    earlier = read_earlier_plan(saved(rows), hsats_par.read_problem("later"), None)
    found = starts(earlier)
    assert (found["Ann", "lift"], found["Cy", "lift"], found["Ben", "paint"]) == ("09:20", "09:20", "10:50")
    assert earlier.content.told("lift") == 9 * 60


def test_a_member_is_removed(plan, rows):
    del rows["Ben", "lift"]
    done = cli("check", "day", saved(rows))
    assert (done.code, "'lift'" in done.out.partition("Broken rules")[2]) == (1, True)
    assert [route.jobs.count("lift") for route in read_back("edited.csv", plan).routes] == [1, 0]


@pytest.mark.parametrize(
    ("staff", "fault"), [("Cy", "3 times, but is for 2 people"), ("Ben", "2 times by one person")]
)
def test_a_row_too_many_is_refused(plan, rows, staff, fault):
    rows["more"] = rows["Ben", "lift"] | {"staff": staff, "route": ""}
    assert cli("check", "day", saved(rows)).code == 1
    with pytest.raises(InputError, match=f"job 'lift' is visited {fault}"):
        read_back("edited.csv", plan)


@pytest.mark.parametrize("form", ["csv", "xlsx", "json"])
def test_a_crews_job_may_have_been_cancelled(plan, form):
    hsats_par.export(plan, rota := f"rota.{form}")
    jobs = "".join(line for line in JOBS.splitlines(keepends=True) if not line.startswith("lift"))
    write_tables("later", jobs, "id,start,end,capacity\nAnn,08:00,16:00,4\nBen,08:00,16:00,4\n")
    assert starts(read_earlier_plan(rota, hsats_par.read_problem("later"), None)) == starts(plan)


def test_a_start_that_is_edited_in_one_row_is_the_whole_crews(plan, rows):
    rows["Ben", "lift"]["start"] = "08:50"
    found = starts(read_back(saved(rows), plan))
    assert (found["Ann", "lift"], found["Ben", "lift"]) == ("08:50", "08:50")


def test_two_starts_for_one_crew_are_refused(plan, rows):
    rows["Ann", "lift"]["start"], rows["Ben", "lift"]["start"] = "09:10", "09:20"
    fault = r"row 3: job 'lift' starts at 09:10, but in .*row 6 at 09:20"
    with pytest.raises(InputError, match=fault):
        read_back(saved(rows), plan)
    assert "Its crew starts together" in cli("check", "day", "edited.csv").err


@pytest.mark.parametrize(
    ("row", "edit", "remark", "held"),
    [
        (("Ben", "paint"), {"start": "10:10"}, "start no sooner than 10:30", {("Ben", "paint"): "10:30"}),
        (
            ("Ann", "plaster"),
            {"end": "10:10"},
            "job 'plaster' (09:40 to 10:10) breaks",
            {("Ben", "paint"): "10:40"},
        ),
        (("Ann", "roof"), {"start": "11:30"}, "must start at 11:00", {("Ben", "cellar"): "11:30"}),
        (
            ("Ann", "plaster"),
            {"start": "09:55"},
            "30 min late, which costs 30.00",
            {("Ann", "plaster"): "09:55"},
        ),
        (("Ann", "plaster"), {"start": "10:20"}, "but its max_late is 45 min", {("Ben", "paint"): "11:10"}),
    ],
)
def test_written_times_are_held_against_links_and_lateness(plan, rows, row, edit, remark, held):
    rows[row] |= edit
    done = cli("check", "day", saved(rows))
    assert (done.code, remark in done.err, "worked out anew" in done.err) == (0, True, True)
    assert done.out.rstrip().endswith("not those in the rota. For a rota with these times, give --to FILE.")
    assert held.items() <= starts(read_back("edited.csv", plan)).items()


def test_routes_that_wait_for_each_other_are_read_as_they_are_written(plan, rows):
    order = [("Ann", job) for job in ("store", "lift", "plaster", "roof")] + [
        ("Ben", "paint"),
        ("Ben", "lift"),
    ]
    rows = {key: rows[key] for key in [*order, ("Ben", "cellar")]}
    assert cli("check", "day", saved(rows)).code == 1
    assert starts(read_back("edited.csv", plan))["Ann", "lift"] == "09:00"


def planned_from(rota, day="day", **options):
    result = hsats_par.solve(day, from_plan=rota, iterations=300, chains=1, workers=1, **options)
    assert (result.best.violations, result.best.unserved) == ((), ())
    return result.best


@pytest.mark.slow
@pytest.mark.parametrize("now", [None, "08:01"])
def test_a_crew_that_lacks_a_member_is_made_up_again(rows, now):
    del rows["Ben", "lift"]
    plan = planned_from(saved(rows), now=now, change_cost=5)
    assert sum("lift" in route.jobs for route in plan.routes) == 2


@pytest.mark.slow
@pytest.mark.parametrize("people", ["", "3"])
def test_a_crew_may_have_another_size_by_now(rows, people):
    write_tables("later", JOBS.replace("30,2,", f"30,{people},"), STAFF)
    plan = planned_from("rota.csv", "later", change_cost=5)
    assert sum("lift" in route.jobs for route in plan.routes) == int(people or 1)


@pytest.mark.slow
def test_a_start_that_was_made_late_is_promised_at_its_price(rows):
    rows["Ann", "plaster"]["start"], rows["Ben", "paint"]["start"] = "09:45", "10:35"
    plan = planned_from(saved(rows), promise=0, change_cost=5)
    assert starts(plan)["Ann", "plaster"] == "09:45"
    assert (plan.broken_promises, plan.penalty) == (0, pytest.approx(20 + 3.5))


@pytest.mark.slow
@pytest.mark.parametrize("now", ["08:55", "09:10", "10:15", "11:05"])
def test_a_rota_made_during_the_day_means_what_its_plan_does(rows, now):
    plan = planned_from("rota.csv", now=now, promise=10)
    for rota in ("noon.csv", "noon.xlsx", "noon.json"):
        hsats_par.export(plan, rota)
        assert read_back(rota, plan).content == read_back(plan, plan).content
        done = cli("check", "day", rota)
        assert (done.code, f"Total cost: {plan.cost:.2f}" in done.out) == (0, True), done.out

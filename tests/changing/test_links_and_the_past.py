"""Planning anew with links, on a street where a kilometre takes a minute."""

from dataclasses import replace

import pytest

import hsats_par
from hsats_par import InputError, Job, Problem, StaffType, check
from hsats_par.model.earlier import Earlier
from hsats_par.replan.changes import changes
from hsats_par.replan.past import past_visits
from hsats_par.replan.remainder import remainder
from support.playing import QUICK

ANN, BOB, CAT = (
    StaffType(name, home=(x, 0), cost=50, shift_end=600)
    for name, x in (("ann", 0), ("bob", 100), ("cat", 50))
)


def job(name, x, duration=30, **fields):
    return Job(name, (x, 0), duration=duration, **fields)


def planned(jobs, routes, staff=(ANN, BOB)):
    plan = check(day := Problem(jobs, staff), routes)
    assert plan.violations == ()
    return day, plan


def edited(day, **fields_by_id):
    jobs, staff = (
        [replace(one, **fields_by_id.get(one.id, {})) for one in all_] for all_ in (day.jobs, day.staff)
    )
    return replace(day, jobs=jobs, staff=staff)


def anew(day, plan, **terms):
    return hsats_par.solve(day, from_plan=plan, out="new", **terms, **QUICK).best


def visits(plan, name):
    return [(route.staff, each.start) for route in plan.routes for each in route.visits if each.job == name]


def fixed(day, plan, now):
    past = past_visits(replace(day, earlier=Earlier(plan.routes, now=now)))
    return {name: [visit.start for _, visit in crew.values()] for name, crew in past.items()}


def plaster_and_paint(**gaps):
    """Ann plasters from 10 to 40. Bob paints when it has dried."""
    jobs = [job("plaster", 10, assigned_to="ann"), job("paint", 90, after="plaster", min_gap=60, **gaps)]
    return planned(jobs, [("ann", ["plaster"]), ("bob", ["paint"])])


def lift(**fields):
    """Ann is free at 40, and needs 50 to get to the lift. Bob is free at 80, and needs 10."""
    jobs = [job("a", 10), job("b", 70, 50), job("lift", 60, people=2, **fields)]
    return planned(jobs, [("ann", ["a", "lift"]), ("bob", ["b", "lift"])], (ANN, BOB, CAT))


def test_a_gap_counts_from_the_actual_end():
    day, plan = plaster_and_paint()
    assert visits(anew(edited(day, plaster={"actual_end": 70}), plan, now=75), "paint")[0][1] == 130


def test_a_delay_passes_along_a_link_to_a_job_that_should_have_begun():
    day, plan = plaster_and_paint()
    assert fixed(day, plan, 110)["paint"] == [100]
    assert fixed(edited(day, plaster={"actual_end": 45}), plan, 110)["paint"] == [105]
    assert "paint" not in fixed(edited(day, plaster={"status": "started"}, paint={"latest": 90}), plan, 85)


def test_a_job_whose_max_gap_has_run_out_is_unserved():
    day, plan = plaster_and_paint(max_gap=70)
    new = anew(edited(day, bob={"shift_end": 50}, ann={"shift_end": 200}), plan, now=50)
    assert new.unserved == ("paint",)


def test_a_job_that_has_begun_leaves_no_time_for_one_that_must_come_before(caplog):
    day, plan = planned(
        [job("plaster", 10, earliest=200), job("paint", 90, after="plaster")],
        [("ann", ["plaster"]), ("bob", ["paint"])],
    )
    assert anew(edited(day, paint={"actual_start": 20}), plan, now=30).unserved == ("plaster",)
    assert "'paint' has begun, so it is too late for 'plaster'" in caplog.text


def test_a_predecessor_that_was_done_outside_the_plan_still_sets_the_time():
    day, plan = planned([job("a", 10)], [("ann", ["a"])])
    more = [job("plaster", 20, status="done", actual_end=15), job("paint", 20, after="plaster", min_gap=100)]
    assert visits(anew(replace(day, jobs=[*day.jobs, *more]), plan, now=20), "paint") == [("ann", 115)]
    with pytest.raises(InputError, match="has begun, but the plan does not say with whom"):
        anew(edited(replace(day, jobs=[*day.jobs, *more]), paint={"same_person_as": "plaster"}), plan, now=20)


def test_a_linked_job_is_held_to_its_promise_and_its_lateness_stays_priced():
    day, plan = plaster_and_paint()
    earlier = Earlier(plan.routes, promise=5)
    left = remainder(
        replace(edited(day, paint={"min_gap": 0, "late_cost": 6, "latest": 50}), earlier=earlier)
    )
    assert left.starts["paint"].not_before == 95
    assert left.keeping_promises.job_by_id["paint"].start_windows == ((95, 105),)
    assert left.keeping_promises.starts["paint"][:2] == (50, 0.1)


def test_whoever_did_the_first_job_does_the_second():
    day, plan = planned([job("a", 10), job("b", 90)], [("ann", ["a"]), ("bob", ["b"])])
    day = replace(day, jobs=[*day.jobs, job("again", 95, same_person_as="a")])
    assert visits(anew(day, plan, now=20), "again") == [("ann", 125)]


def test_someone_under_way_to_a_crew_fixes_it_for_all():
    day, plan = lift()
    assert "lift" not in fixed(day, plan, 35)
    assert fixed(day, plan, 45)["lift"] == [90, 90]


def test_someone_who_would_only_wait_for_the_crew_binds_no_one():
    day, plan = lift()
    assert "lift" not in fixed(edited(day, b={"actual_end": 200}), plan, 45)


def test_a_crew_is_made_up_again_when_one_of_it_falls_ill():
    day, plan = lift()
    result = hsats_par.solve(
        edited(day, bob={"shift_end": 80}), from_plan=plan, now=45, change_cost=9, out="new", **QUICK
    )
    assert visits(result.best, "lift") == [("ann", 95), ("cat", 95)]
    assert result.best.penalty == 9
    assert changes(result.solution().problem, result.best.routes) == [("lift", "moved", "bob", "cat", 90, 95)]


def test_a_crew_that_is_replaced_whole_is_one_change_and_one_broken_promise():
    day, plan = lift()
    dan = StaffType("dan", home=(60, 0), shift_start=300)
    day = replace(day, staff=[*day.staff, dan], earlier=Earlier(plan.routes, promise=10, change_cost=9))
    new = check(day, [("ann", ["a"]), ("bob", ["b"]), ("cat", ["lift"]), ("dan", ["lift"])])
    assert (new.violations, new.penalty, new.broken_promises) == ((), 9, 1)


def test_a_record_holds_for_the_job_that_starts_with_it():
    day, plan = planned(
        [job("a", 10, earliest=60), job("b", 90, together_with="a")], [("ann", ["a"]), ("bob", ["b"])]
    )
    assert fixed(edited(day, a={"actual_start": 45}), plan, 50) == {"a": [45], "b": [45]}


def test_the_first_seat_goes_to_someone_who_can_lead():
    staff = ANN, replace(BOB, skills={"gas"})
    jobs = [job("lift", 50, people=2, skills={"gas"}, helper_skills="any")]
    day, plan = planned(jobs, [("ann", ["lift"]), ("bob", ["lift"])], staff)
    assert dict(remainder(replace(day, earlier=Earlier(plan.routes))).start)["bob"] == ["lift"]


def test_two_of_one_type_keep_the_past_that_they_share():
    jobs = [job("lift", 10, people=2), job("a", 20, earliest=100)]
    day, plan = planned(jobs, [("ann", ["lift"]), ("ann", ["lift", "a"])], [replace(ANN, count=2)])
    later = replace(day, earlier=Earlier(plan.routes, now=20, change_cost=9))
    assert check(later, plan.assignment).cost == plan.cost
    assert [each.rule for each in check(later, plan.assignment[1:]).broken] == ["past"]


def delivery(**ann):
    jobs = [job("shop", 10), job("site", 30, demand=6, picked_up_at="shop", drop_cost=1)]
    staff = replace(ANN, capacity=10, **ann), replace(BOB, capacity=10, cost=1000)
    return planned(jobs, [("ann", ["shop", "site"])], staff)


def test_goods_on_board_are_delivered_before_anything_else_is_served():
    day, plan = delivery(max_jobs=2)
    day = replace(day, jobs=[*day.jobs, job("urgent", 10, priority=10, assigned_to="ann")])
    assert anew(edited(day, site={"earliest": 70}), plan, now=20).unserved == ("urgent",)


def test_goods_on_board_take_up_room_until_they_are_delivered():
    day, plan = delivery()
    day = replace(day, jobs=[*day.jobs, job("return", 11, pickup=5, latest=200, wait_cost=600)])
    assert anew(day, plan, now=20).assignment == [("ann", ("shop", "site", "return"))]


def test_no_one_goes_on_to_collect_what_they_cannot_deliver():
    day, plan = delivery()
    assert "shop" in fixed(day, plan, 5)
    assert "shop" not in fixed(edited(day, ann={"shift_end": 60}), plan, 5)


def test_no_one_else_delivers_the_goods_of_someone_who_has_fallen_ill():
    day, plan = delivery()
    new = anew(edited(day, ann={"shift_end": 40}, site={"drop_cost": None}), plan, now=20)
    assert (new.unserved, new.violations) == (("site",), ())


def test_lateness_up_to_that_of_the_past_is_not_the_worst():
    jobs = [job("a", 10, latest=0, late_cost=0), job("b", 20, earliest=45, latest=45, late_cost=0)]
    day, plan = planned(jobs, [("ann", ["a", "b"])], (ANN, replace(CAT, cost=0, home=(22, 0), returns=False)))
    new = anew(
        replace(edited(day, a={"assigned_to": "ann"}, cat={"cost": 30}), worst_late_cost=600), plan, now=15
    )
    assert (new.assignment, new.penalty) == ([("ann", ("a", "b"))], 100)


def test_a_gap_and_a_person_carry_over_to_another_day():
    jobs = [
        job("plaster", 10, assigned_to="ann"),
        job("paint", 90, after="plaster", min_gap=1500, same_person_as="plaster"),
    ]
    day, days = Problem(jobs, (ANN, BOB)), "2026-03-02..2026-03-03"
    plan = hsats_par.solve(day, days=days, out="week", **QUICK)
    new = anew(edited(day, plaster={"actual_end": 90}), plan, now=100, days=days)
    assert visits(new, "paint") == [("ann 2026-03-03", 150)]


def test_a_job_that_is_ruled_out_has_begun_only_by_its_own_record():
    day, plan = planned([job("a", 10), job("b", 20), job("c", 30, after="a")], [("ann", ["a", "b", "c"])])
    why = {"ruled_out": "it must come after job 'z', which is cancelled"}
    assert list(fixed(edited(day, a=why), plan, 200)) == ["b"]
    assert list(fixed(edited(day, a=why | {"status": "done"}), plan, 200)) == ["a", "b", "c"]


def test_cancelled_jobs_of_a_crew_do_not_make_it_a_plan_of_another_day():
    jobs = [job("a", 10), job("lift", 20, people=3), job("piano", 30, people=3)]
    routes = [("ann", ["a", "lift", "piano"]), ("bob", ["lift", "piano"]), ("cat", ["lift", "piano"])]
    day, plan = planned(jobs, routes, (ANN, BOB, CAT))
    hsats_par.export(anew(day, plan), "rota.csv")
    assert [route.jobs for route in anew(replace(day, jobs=jobs[:1]), "rota.csv", overwrite=True).routes] == [
        ("a",)
    ]

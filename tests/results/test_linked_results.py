"""Problems with links in a result folder."""

import shutil
from dataclasses import replace

import pytest

import hsats_par
from hsats_par import Job
from hsats_par.analysis.workload import workloads
from hsats_par.model.encoding import encoded_problem, format_needed, unpacked
from hsats_par.model.link import Link
from hsats_par.model.plan import source_of
from hsats_par.model.problem import Problem
from support.commands import ROOT, assert_same_study, cli, table
from support.linked_day import linked_plan
from support.problems import four_jobs


def with_crew(helper_skills, **changes):
    crew = Job("e", (1, 1), duration=10, skills={"gas"}, people=2, helper_skills=helper_skills)
    return four_jobs(jobs=[*four_jobs().jobs, crew], **changes)


def test_each_new_field_is_stored_and_changes_the_hash():
    problems = [
        *map(with_crew, (None, "any", {"gas", "electric"})),
        with_crew(None, worst_late_cost=1),
        with_crew(None, links=[Link("a", "b", least=1)]),
        with_crew(None, links=[Link("a", "b", most=50, by="same", needs="both", rule="own")]),
        source_of(linked_plan()).problem,
    ]
    for problem in problems:
        digest, content = encoded_problem(problem)
        again = unpacked(content, Problem)
        assert (again.jobs, again.links, encoded_problem(again)[0]) == (problem.jobs, problem.links, digest)
        assert format_needed(problem) == 3
    assert len({encoded_problem(problem)[0] for problem in problems}) == len(problems)


def test_equal_problems_have_one_hash():
    one = with_crew(["gas", "electric"], links=[Link("a", "b", least=1)])
    other = with_crew(("electric", "gas"), links=(Link("a", "b", least=1.0, rule="link"),))
    assert encoded_problem(one) == encoded_problem(replace(other, name="other"))
    assert b"\x92\xa8electric\xa3gas" in encoded_problem(one)[1]  # not in the order of a set, which varies


def test_visits_has_a_row_for_each_person_and_the_plan_comes_back():
    plan = linked_plan()
    result = hsats_par.record_runs("day", [plan], algorithm="by hand", out="out")
    visits = table("out", "visits")
    assert visits.query("job == 'lift'")[["staff", "start"]].to_numpy().tolist() == [
        ["Ann", 540],
        ["Ben", 540],
    ]
    assert visits.query("late != 0")[["job", "late"]].to_numpy().tolist() == [["plaster", 15]]
    assert hsats_par.open_result("out").best == plan
    assert "<b>6 of 6</b>" in hsats_par.write_report(result).read_text(encoding="utf-8")
    assert "Lateness: 15.00   Customers' waiting: 3.00" in cli("summary", "out").out


@pytest.mark.parametrize("name", ["1/day-interrupted", "2/day-interrupted", "2/noon-finished"])
def test_older_folders_gain_late(name):
    shutil.copytree(ROOT / "tests" / "formats" / name, "old")
    assert set(hsats_par.open_result("old").visits["late"].to_pylist()) == {0}


@pytest.mark.slow
def test_a_study_with_links_is_resumed():
    def interrupt(progress):
        if progress.fraction >= 0.5:
            raise KeyboardInterrupt

    problem = replace(
        source_of(linked_plan()).problem, links=[Link("store", "paint", least=5)], worst_late_cost=9
    )
    study = {"runs": 2, "iterations": 400, "chains": 2, "workers": 1, "params": {"epochs": 4}}
    hsats_par.solve(problem, **study, out="whole")
    with pytest.raises(KeyboardInterrupt):
        hsats_par.solve(problem, **study, out="out", on_progress=interrupt)
    assert not hsats_par.open_result("out").complete
    hsats_par.resume("out", workers=1)
    assert_same_study("out", "whole")


def test_a_crews_job_is_one_job_with_work_for_each_member():
    rows = {row.skill: (row.jobs, row.work) for row in workloads(with_crew("electric"))}
    assert rows == {
        "electric": ("2", "10"),
        "gas": ("2", "15"),
        "(none needed)": ("2", "5"),
        "(all)": ("5", "30"),
    }

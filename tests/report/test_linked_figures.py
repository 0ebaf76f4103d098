"""Links and lateness in the timeline and on the map."""

import hsats_par
from hsats_par import Job, Problem, StaffType
from hsats_par.model.plan import source_of
from hsats_par.report.link_lines import MOST_OF_A_KIND
from hsats_par.report.route_map import route_map
from hsats_par.report.timeline import timeline
from support.linked_day import linked_plan


def traces(figure, meta):
    return [trace for trace in figure.data if trace.meta == meta]


def test_each_link_runs_between_its_visits_and_says_what_it_is():
    plan = linked_plan()
    figure = timeline(source_of(plan).problem, plan)
    assert {each.hovertext[0]: (each.x[0], each.x[-2]) for each in traces(figure, "links")} == {
        "<b>Crew</b><br>lift: Ann and Ben": (540, 540),
        "<b>Start together</b><br>roof and cellar": (660, 660),
        "<b>One after the other</b><br>paint waits until plaster has ended (gap 30 min to 2 h)": (600, 630),
        "<b>Picked up, then delivered</b><br>At store, for plaster": (487.5, 590),
        "<b>Same person</b><br>plaster and roof": (590, 665),
    }
    assert [each.x for each in traces(figure, "late")] == [(580,)]


def test_the_map_has_a_crews_job_once_and_the_window_as_written():
    plan = linked_plan()
    (jobs,) = traces(route_map(source_of(plan).problem, plan), "jobs")
    assert jobs.text == ("2/1", "1", "3", "2", "4", "3")
    assert "Meets: Ben" in jobs.hovertext[0]
    assert "Window: 09:00 to 09:25<br>Late by 15 min" in jobs.hovertext[2]


def test_partners_are_neighbours_and_many_links_are_thinned_out():
    jobs = [Job(str(number), (1, 0), duration=1, people=2) for number in range(3 * MOST_OF_A_KIND)]
    problem = Problem([*jobs, Job("alone", (1, 0))], [StaffType(name) for name in "ABC"], depot=(0, 0))
    ids = [job.id for job in jobs]
    figure = timeline(problem, hsats_par.check(problem, [("A", ids), ("B", ["alone"]), ("C", ids)]))
    assert figure.layout.yaxis.ticktext == ("A ", "C ", "B ")
    assert traces(figure, "links")[0].x.count(None) == MOST_OF_A_KIND
    assert figure.data[-1].name == f"Crew ({MOST_OF_A_KIND} of {len(jobs)} drawn)"

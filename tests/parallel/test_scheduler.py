"""Which calls the scheduler makes, for more workers than this machine could hold."""

import pytest

from hsats_par.parallel.scheduler import Backlog, Scheduler
from hsats_par.parallel.site import Site
from hsats_par.parallel.team import Team, waves
from hsats_par.parallel.workers import Stint
from hsats_par.readers.inputs import read_input
from hsats_par.readers.tables.options import ReadOptions
from hsats_par.search.network import build_network
from hsats_par.study.request import Request


class Waiting:
    """Workers that take one call each, and never reply."""

    remote = True

    def __init__(self, ready):
        self.ready, self.calls = ready, []

    def has_room(self):
        return len(self.calls) < self.ready

    def submit(self, ticket, work, site):
        self.calls.append(work)


@pytest.mark.parametrize(
    ("workers", "request_", "whole_runs", "epochs"),
    [
        (2, {"runs": 30}, 2, 0),
        (2, {"runs": 2}, 0, 2),
        (256, {"runs": 1}, 0, 4),
        (256, {"runs": 300}, 256, 0),
        (256, {"runs": 100}, 100, 0),
        (256, {"runs": 100, "seconds": 60}, 0, 256),
        (256, {"runs": 32, "share": "all"}, 0, 128),
    ],
)
def test_runs_go_out_whole_unless_spreading_them_keeps_more_workers_busy(
    workers, request_, whole_runs, epochs
):
    source = read_input("R101", ReadOptions())
    (setup,) = Request(**request_).setups([source], workers)
    site = Site(source.problem, build_network(source.problem))
    teams = ((Team.starting(setup, runs), site) for runs in waves(setup))
    waiting = Waiting(workers)
    Scheduler(Backlog(teams, len(waves(setup)), setup.runs), None).dispatch(waiting)
    stints = sum(isinstance(call, Stint) for call in waiting.calls)
    assert (stints, len(waiting.calls) - stints) == (whole_runs, epochs)

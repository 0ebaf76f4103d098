"""Outcomes may come back in any order, with any number of tasks under way."""

import random
from dataclasses import replace

import pytest

from hsats_par.parallel.site import Site
from hsats_par.parallel.team import Team
from hsats_par.parallel.workshop import Workshop
from hsats_par.readers.inputs import read_input
from hsats_par.readers.tables.options import ReadOptions
from hsats_par.search.network import build_network
from hsats_par.study.request import Request


def finished(setup, site, most_under_way):
    team, workshop, rng, under_way = Team.starting(setup, range(3)), Workshop(), random.Random(0), {}
    while not team.finished:
        waiting = [slot for slot in team.due() if slot not in under_way]
        for slot in rng.sample(waiting, min(len(waiting), most_under_way - len(under_way))):
            under_way[slot] = team.task(slot)
        slot = rng.choice(list(under_way))
        team.absorb(slot, workshop.do(under_way.pop(slot), site))
    return [(run.best, [replace(chain, seconds=0) for chain in run.chains]) for run in team.runs]


@pytest.mark.parametrize("params", [{"restart_every": [1]}, {"region": [30], "epochs": [2]}], ids=str)
def test_a_wave_ends_alike_however_its_tasks_are_scheduled(params):
    source = read_input("R101", ReadOptions())
    (setup,) = Request(runs=3, share="all", draw=0, iterations=2000, params=params).setups([source], 1)
    site = Site(source.problem, build_network(source.problem))
    assert finished(setup, site, 1) == finished(setup, site, 4) == finished(setup, site, 12)

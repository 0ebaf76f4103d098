"""The compiled pricing beside its slow twin, which tries every route."""

import math
from itertools import product

import numpy as np
import pytest

from hsats_par.bounds.cuts import MOST_CUTS, Cuts
from hsats_par.bounds.neighbourhoods import Neighbourhoods
from hsats_par.bounds.pricing import EXACT, QUICK, Pricer
from hsats_par.bounds.relaxation import Relaxation
from hsats_par.search.network import build_network
from support.days import random_day

JOBS = 7


def ng_routes(graph, memory):
    def extend(route, time, load, remembered, owes):
        here = route[-1] if route else JOBS
        pauses = (False, True) if owes and time <= graph.break_by[here] else (False,)
        for node, pause in product([*range(JOBS), JOBS + 1], pauses):
            arrival = time + graph.time[here, node]
            if pause:
                arrival = max(arrival + graph.break_duration, graph.after_break[node])
            start = min(
                max(arrival, opens)
                for opens, closes in zip(graph.opens[node], graph.closes[node], strict=True)
                if arrival <= closes
            )
            carried = load + graph.demand[node]
            if math.inf in (graph.cost[here, node], start) or node in remembered or carried > graph.capacity:
                continue
            if node < JOBS:
                kept = {job for job in remembered if memory.bits[node, job]}
                yield from extend((*route, node), start, carried, kept | {node}, owes and not pause)
            elif pause or not owes:
                yield route

    return set(extend((), graph.opens[JOBS, 0], 0, set(), graph.break_duration > 0))


def times_counted(cuts, cut, route):
    count, waiting = 0, False
    for job in route:
        waiting &= bool(cuts.remembers[job] >> cut & 1)
        if cuts.members[job] >> cut & 1:
            count, waiting = count + waiting, not waiting
    return count


@pytest.mark.parametrize("seed", range(25))
@pytest.mark.quick_every(4)
def test_the_least_reduced_cost_is_that_of_the_best_route(seed):
    rng, problem = (
        np.random.default_rng(seed),
        random_day(seed, JOBS, rules=("windows", "loads", "rates", "breaks")),
    )
    relaxation, cuts, cut_prices = (
        Relaxation(problem, build_network(problem)),
        Cuts(JOBS),
        np.zeros(MOST_CUTS),
    )
    memory = Neighbourhoods(rng.choice([1, np.inf], (JOBS, JOBS)))
    for cut in range(4):
        three = rng.permutation(JOBS)[:3]
        cuts.members[three] |= 1 << cut
        cuts.remembers[[*three, *rng.permutation(JOBS)[:2]]] |= 1 << cut
        cut_prices[cut] = rng.uniform(0, 20)
    prices = np.append(rng.uniform(0, 50, JOBS), (0, 0))
    pricer = Pricer(relaxation, memory, cuts, deadline=1e9)
    for staff in range(len(problem.staff)):
        reduced = {
            route: relaxation.cost_of(staff, route)
            - prices[list(route)].sum()
            + sum(cut_prices[cut] * times_counted(cuts, cut, route) for cut in range(4))
            for route in ng_routes(relaxation.graph(staff), memory)
        }
        arcs = np.tile(-prices, (JOBS + 2, 1))
        least, routes = pricer.price(staff, arcs, cut_prices, EXACT)
        assert least == pytest.approx(min([0, *reduced.values()]))
        assert all(
            reduced[route] < 0 for route in routes + pricer.price(staff, arcs, cut_prices, QUICK).routes
        )
        for route in routes:
            assert cuts.counts(np.array([route]))[0, :4].tolist() == [
                times_counted(cuts, cut, route) for cut in range(4)
            ]

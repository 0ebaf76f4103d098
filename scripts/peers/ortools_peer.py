"""OR-Tools' routing solver, with guided local search."""

from ortools.constraint_solver import pywrapcp, routing_enums_pb2

from hsats_par import Problem
from hsats_par.model.plan import Assignment
from peers.budget import cpu_budget
from peers.scaled import may_serve, money, scaled

REQUIRED = 10**11
# Insertion and savings build cheaper first plans, but the search ends at dearer ones from them.
FIRST_PLAN = routing_enums_pb2.FirstSolutionStrategy.PATH_CHEAPEST_ARC
# Its own limit is in wall time, so that one is only there to end a search that has stopped moving.
WALL_ALLOWANCE = 10


def solve(problem: Problem, seconds: float, seed: int) -> Assignment:
    model, jobs = scaled(problem), problem.jobs
    people = [staff for staff in problem.staff for _ in range(model.people(staff))]
    starts, ends = (list(places) for places in zip(*map(model.ends, people), strict=True))
    manager = pywrapcp.RoutingIndexManager(len(model.time), len(people), starts, ends)
    routing = pywrapcp.RoutingModel(manager)
    # Matrices, not callbacks, so that the search never calls back into Python.
    routing.SetArcCostEvaluatorOfAllVehicles(routing.RegisterTransitMatrix(model.cost.tolist()))
    busy = model.time.copy()
    busy[: len(jobs)] += [[model.duration(job)] for job in jobs]
    routing.AddDimension(
        routing.RegisterTransitMatrix(busy.tolist()), model.horizon, model.horizon, False, "time"
    )
    clock = routing.GetDimensionOrDie("time")
    for vehicle, staff in enumerate(people):
        routing.SetFixedCostOfVehicle(money(staff.cost), vehicle)
        for index in (routing.Start(vehicle), routing.End(vehicle)):
            clock.CumulVar(index).SetRange(*model.window(staff.shift_start, staff.shift_end))
    for place, job in enumerate(jobs):
        index = manager.NodeToIndex(place)
        clock.CumulVar(index).SetRange(*model.window(job.earliest, job.latest))
        routing.AddDisjunction([index], REQUIRED if job.drop_cost is None else money(job.drop_cost))
        # -1 is "unserved". A list of allowed vehicles would not do: an empty one means anyone.
        routing.VehicleVar(index).SetValues(
            [-1, *(v for v, staff in enumerate(people) if may_serve(staff, job))]
        )
    for unused in set(range(len(jobs), len(model.time))) - {*starts, *ends}:
        routing.AddDisjunction([manager.NodeToIndex(unused)], 0)
        routing.ActiveVar(manager.NodeToIndex(unused)).SetValue(0)

    settings = pywrapcp.DefaultRoutingSearchParameters()
    settings.first_solution_strategy = FIRST_PLAN
    settings.local_search_metaheuristic = routing_enums_pb2.LocalSearchMetaheuristic.GUIDED_LOCAL_SEARCH
    settings.time_limit.FromMilliseconds(round(WALL_ALLOWANCE * seconds * 1000))
    spent = cpu_budget(seconds)

    def stop_if_spent() -> None:
        if spent():
            routing.solver().FinishCurrentSearch()

    # The clock is read once a move. A custom limit would call Python for each move that is only tried.
    routing.AddAtSolutionCallback(stop_if_spent)
    routing.solver().ReSeed(seed)
    found, routes = routing.SolveWithParameters(settings), []
    for vehicle, staff in enumerate(people if found else []):
        index, route = found.Value(routing.NextVar(routing.Start(vehicle))), []
        while not routing.IsEnd(index):
            route.append(jobs[manager.IndexToNode(index)].id)
            index = found.Value(routing.NextVar(index))
        routes.append((staff.id, route))
    return routes

"""Everything that a chain of hsats-plus works on during an epoch."""

from typing import NamedTuple

import numpy as np

from hsats_par.search.compiled import Record, Records, record_of
from hsats_par.search.copying import load
from hsats_par.search.index_set import IndexSet, new_index_set
from hsats_par.search.neighbours import NEIGHBOURS
from hsats_par.search.parameters import VERY_LARGE, Plus
from hsats_par.search.plan_arrays import PlanArrays, empty_plan
from hsats_par.search.plus.atlas import Atlas, new_atlas
from hsats_par.search.plus.fines import Fines, strict_fines
from hsats_par.search.plus.harvest import Harvest, empty_harvest
from hsats_par.search.plus.kept import Kept, new_kept
from hsats_par.search.plus.seeds import Seeds, new_seeds
from hsats_par.search.problem_arrays import ProblemArrays
from hsats_par.search.rng import Rng
from hsats_par.search.snapshot import Snapshot

LOCAL_HEAT = (
    0.75  # in a very large plan, the temperature follows the length of the legs nearby, to this power
)
MOST_HEADS = 128  # routes at whose start a job is tried
SURCHARGE = np.dtype([("price", np.float64), ("turn", np.int64)])  # it holds for one turn of one job


class Workspace(NamedTuple):
    problem: ProblemArrays
    params: Record
    rng: Rng
    trial: PlanArrays
    current: PlanArrays
    last_valid: Kept  # a recent current plan that was valid: the next epoch goes on from it
    best: Kept
    fines: Fines
    seeds: Seeds
    atlas: Atlas
    heat: np.ndarray  # [job]: times the temperature, for a perturbation that starts there
    harvest: Harvest
    keys: np.ndarray  # to sort jobs by
    found: np.ndarray  # nodes behind which the job in hand is tried
    estimates: np.ndarray  # for each of those, the least that it costs there
    warps: np.ndarray  # and the lateness that it adds
    surcharges: Records  # [route]: the least that the job in hand costs there, besides its detour
    turn: np.ndarray  # counts the jobs in hand
    spared: IndexSet  # routes that lose no string, or no second one
    daring: (
        np.ndarray
    )  # the share of places that the job in hand overlooks, and the iteration's draw for that
    left_out: IndexSet  # loose jobs that have found no place
    refused: IndexSet  # nodes behind which the job in hand turned out not to fit
    near_routes: IndexSet


def new_workspace(
    problem: ProblemArrays,
    params: Plus,
    rng: Rng,
    start: Snapshot | None,
    best: Snapshot | None,
    own: np.ndarray | None = None,
) -> Workspace:
    """With `own`, it is for those jobs alone."""
    trial = empty_plan(problem, own)
    if start:
        load(problem, start, trial)
    positions = 2 * NEIGHBOURS + MOST_HEADS + len(trial.nodes)
    return Workspace(
        problem=problem,
        params=record_of(params),
        rng=rng,
        trial=trial,
        current=empty_plan(problem, own),
        last_valid=new_kept(trial, None),
        best=new_kept(trial, best),
        fines=strict_fines(problem),
        seeds=new_seeds(problem, trial, own, rng),
        atlas=new_atlas(problem, trial, moves=trial.totals.jobs >= VERY_LARGE),
        heat=(problem.jobs["leg"] / (problem.scales.leg or 1.0)).clip(0.1, 100)
        ** (LOCAL_HEAT * (len(problem.jobs) >= VERY_LARGE)),
        harvest=empty_harvest(),
        keys=np.zeros(len(problem.jobs)),
        found=np.zeros(positions, np.uint32),
        estimates=np.zeros(positions),
        warps=np.zeros(positions),
        surcharges=np.zeros(len(trial.routes) + 1, SURCHARGE),
        turn=np.zeros(1, np.int64),
        spared=new_index_set(len(trial.routes)),
        daring=np.array([0.0, 1.0]),
        left_out=new_index_set(len(problem.jobs)),
        refused=new_index_set(len(trial.nodes)),
        near_routes=new_index_set(len(trial.routes)),
    )

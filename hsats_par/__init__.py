"""Routes and staffs multi-skilled technicians under time windows.

import hsats_par
result = hsats_par.solve("C101", runs=30, workers=16)
result.summary.to_pandas(); result.best.routes
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from hsats_par.version import VERSION as __version__

if TYPE_CHECKING:
    from hsats_par.api import (
        bound,
        check_against,
        compare,
        export,
        move,
        open_result,
        problem_from_frames,
        read_problem,
        record_runs,
        reproduce,
        resume,
        slots,
        solve,
        what_if,
        write_report,
    )
    from hsats_par.dispatch.against import Comparison
    from hsats_par.dispatch.move import Move, MoveRefusedError
    from hsats_par.dispatch.slots import Offer, Offers
    from hsats_par.dispatch.what_if import Case
    from hsats_par.evaluate.checker import check
    from hsats_par.model.clock import Clock
    from hsats_par.model.decisions import Breach
    from hsats_par.model.errors import InputError, SolveError
    from hsats_par.model.job import Job
    from hsats_par.model.link import Link
    from hsats_par.model.pauses import Absence, Break
    from hsats_par.model.plan import BrokenRule, Plan
    from hsats_par.model.problem import Problem
    from hsats_par.model.route import BreakTaken, Route, Visit
    from hsats_par.model.rush_hours import RushHour
    from hsats_par.model.staff import StaffType
    from hsats_par.model.travel_table import TravelTable
    from hsats_par.report.figures import Figures
    from hsats_par.results.result import Result, Solution
    from hsats_par.solver.search import Search
    from hsats_par.solver.solver import Solver

__all__ = [
    "Absence",
    "Breach",
    "Break",
    "BreakTaken",
    "BrokenRule",
    "Case",
    "Clock",
    "Comparison",
    "Figures",
    "InputError",
    "Job",
    "Link",
    "Move",
    "MoveRefusedError",
    "Offer",
    "Offers",
    "Plan",
    "Problem",
    "Result",
    "Route",
    "RushHour",
    "Search",
    "Solution",
    "SolveError",
    "Solver",
    "StaffType",
    "TravelTable",
    "Visit",
    "__version__",
    "bound",
    "check",
    "check_against",
    "compare",
    "export",
    "move",
    "open_result",
    "problem_from_frames",
    "read_problem",
    "record_runs",
    "reproduce",
    "resume",
    "slots",
    "solve",
    "what_if",
    "write_report",
]

# Imported on first use, so that `hsats-par --help` need not wait for NumPy and Arrow.
_HOMES = (
    "model.errors",
    "model.staff",
    "model.route",
    "model.problem",
    "model.plan",
    "evaluate.checker",
    "solver.solver",
    "results.result",
    "api",
    "dispatch.slots",
    "dispatch.move",
    "report.figures",
)


def __getattr__(name: str) -> Any:
    if name in __all__:
        for home in _HOMES:
            if hasattr(module := import_module(f"hsats_par.{home}"), name):
                return getattr(module, name)
    raise AttributeError(f"module 'hsats_par' has no attribute {name!r}")


def __dir__() -> list[str]:
    return __all__

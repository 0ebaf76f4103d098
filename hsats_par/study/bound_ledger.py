"""What is proven of a folder's runs, and its two tables. A later proof never undoes an earlier one."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

from hsats_par.bounds.proof import Proof, negligible
from hsats_par.evaluate.checker import check
from hsats_par.evaluate.reasons import IMPOSSIBLE
from hsats_par.model.errors import InputError
from hsats_par.model.plan import Assignment, Plan, source_of
from hsats_par.results.files import write_atomically
from hsats_par.results.result import Result, key_of, rank_of
from hsats_par.results.tables import table_bytes
from hsats_par.runs.rows import plan_of_visits, visit_rows
from hsats_par.runs.setup import Setup

MOST_PLANS = 10  # whose routes a proof starts from

Member = tuple[Setup, dict[str, Any]]  # a run's set-up and its row


@dataclass(eq=False)
class Case:
    """The runs of one problem that leave as much required work out. They share a bound."""

    members: list[Member]  # the cheapest first
    lower_bound: float | None = None
    why_none: str = ""
    seconds: float | None = None  # None until a proof has been tried
    cheaper: Plan | None = None

    @property
    def setup(self) -> Setup:
        return self.members[0][0]

    @property
    def run(self) -> int:
        return self.members[0][1]["run"]

    @property
    def least_cost(self) -> float:
        return self.cheaper.cost if self.cheaper else self.members[0][1]["cost"]


class Ledger:
    def __init__(self, result: Result, only: set[tuple[str, int]] | None) -> None:
        if not result.runs.num_rows:
            raise InputError(
                f"{result.folder} has no finished run; go on with `hsats-par resume {result.folder}`"
            )
        self.result, self._only = result, only
        setups, cases = {setup.key: setup for setup in result.manifest.setups}, dict[object, Case]()
        for row in sorted(result.runs.to_pylist(), key=lambda row: (row["instance"], rank_of(row))):
            setup = setups[key_of(row)]
            alike = setup.instance, setup.salary, row["draw"], rank_of(row)[:3]
            cases.setdefault(alike, Case([])).members.append((setup, row))
        self._cases = list(cases.values())
        # A run that leaves such a job out is not proven optimal by its cost: serving more comes first.
        self._might_serve_more = {
            (key_of(row), row["run"])
            for row in result.unserved.to_pylist()
            if row["required"] and row["reason"] not in IMPOSSIBLE
        }
        self._recall()

    def open_cases(self) -> Iterator[Case]:
        for case in self._cases:
            closed = case.lower_bound is not None and _gap(case.lower_bound, case.least_cost) == 0
            if not closed and (self._only is None or case.setup.key[:2] in self._only):
                yield case

    def plans(self, case: Case) -> tuple[Assignment, ...]:
        distinct = list({row["cost"]: (setup, row["run"]) for setup, row in case.members}.values())
        plans = [case.cheaper, *(self._plan("visits", *each) for each in distinct[:MOST_PLANS])]
        return tuple(plan.assignment for plan in plans if plan)

    def enter(self, case: Case, proof: Proof) -> None:
        case.seconds, case.why_none = proof.seconds, proof.why_none
        if proof.lower_bound is not None:
            case.lower_bound = max(proof.lower_bound, case.lower_bound or 0.0)
        if proof.cheaper is not None:
            case.cheaper = check(source_of(self._plan("visits", case.setup, case.run)).problem, proof.cheaper)

    def save(self) -> None:
        order = {setup.key: index for index, setup in enumerate(self.result.manifest.setups)}
        tried = [
            (case, *member) for case in self._cases if case.seconds is not None for member in case.members
        ]
        tried.sort(key=lambda entry: (order[entry[1].key], entry[2]["run"]))
        tables = {
            "cheaper": [
                (setup, visit_rows(run["run"], case.cheaper)) for case, setup, run in tried if case.cheaper
            ],
            "bounds": [(setup, [self._row(case, run)]) for case, setup, run in tried],
        }
        for table, rows in tables.items():
            path = self.result.folder / f"{table}.parquet"
            if rows or path.exists():
                write_atomically(path, table_bytes(table, self.result.manifest, rows))

    def _row(self, case: Case, run: dict[str, Any]) -> tuple[Any, ...]:
        cheaper = case.cheaper and case.cheaper.cost
        if case.lower_bound is None:
            return run["run"], None, None, False, case.seconds, cheaper, case.why_none
        bound = min(case.lower_bound, case.least_cost)
        gap = _gap(bound, run["cost"])
        optimal = (
            gap == 0
            and not (run["broken_promises"] or run["promised_unserved"])
            and (key_of(run), run["run"]) not in self._might_serve_more
        )
        return run["run"], bound, gap, optimal, case.seconds, cheaper, None

    def _recall(self) -> None:
        earlier = {(key_of(row), row["run"]): row for row in self.result.bounds.to_pylist()}
        for case in self._cases:
            for setup, run in case.members:
                if row := earlier.get((setup.key, run["run"])):
                    case.lower_bound, case.seconds, case.why_none = (
                        row["lower_bound"],
                        row["seconds"],
                        row["note"],
                    )
                    if row["cheaper_cost"] is not None and row["cheaper_cost"] < case.least_cost:
                        case.cheaper = self._plan("cheaper", setup, run["run"])
                    break

    def _plan(self, table: str, setup: Setup, run: int) -> Plan:
        visits = self.result.rows_of(table, setup, run).to_pylist()
        return plan_of_visits(visits, setup, run, self.result.problem(setup.instance))


def _gap(bound: float, cost: float) -> float:
    return 0.0 if cost - bound <= 10 * negligible(cost) else 1 - bound / cost

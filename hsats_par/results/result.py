"""A result folder, opened for reading."""

from dataclasses import dataclass, replace
from functools import cached_property
from os import PathLike
from typing import Any

import pyarrow as pa
import pyarrow.parquet as pq

from hsats_par.model.errors import InputError, suggestion
from hsats_par.model.plan import Plan, source_of
from hsats_par.model.problem import Problem
from hsats_par.model.values import user_path
from hsats_par.results.folder import link_target
from hsats_par.results.manifest import read_manifest
from hsats_par.results.older import LATER_TABLES, routes_of_visits, with_later_columns
from hsats_par.results.schemas import BOUND_TABLES, KEY, SCHEMAS
from hsats_par.results.store import Store
from hsats_par.results.tables import table_bytes
from hsats_par.runs.rows import plan_of_visits
from hsats_par.runs.setup import Key, Setup


@dataclass(frozen=True)
class Solution:
    """A run's best plan, with the problem that it solves: for a benchmark file, with that run's skills."""

    problem: Problem
    plan: Plan
    setup: Setup
    run: int
    finished: bool

    def __repr__(self) -> str:
        return f"Solution(run {self.run} of {self.setup.label} on {self.problem.name!r}: {self.plan!r})"


class Result:
    """The tables are Arrow tables: `result.summary.to_pandas()`."""

    def __init__(self, folder: str | PathLike[str]) -> None:
        path = user_path(folder, "a result folder")
        self.folder = link_target(path).absolute()
        self.manifest = read_manifest(path)
        self._last_problem: dict[str, Problem] = {}  # a large one takes seconds to load

    def __repr__(self) -> str:
        return f"Result({str(self.folder)!r})"

    @property
    def complete(self) -> bool:
        return self.manifest.complete

    @cached_property
    def summary(self) -> pa.Table:
        return self._read("summary")

    @cached_property
    def runs(self) -> pa.Table:
        return self._read("runs")

    @cached_property
    def visits(self) -> pa.Table:
        return self._read("visits")

    @cached_property
    def routes(self) -> pa.Table:
        return self._read("routes")

    @cached_property
    def breaks(self) -> pa.Table:
        return self._read("breaks")

    @cached_property
    def changes(self) -> pa.Table:
        return self._read("changes")

    @cached_property
    def unserved(self) -> pa.Table:
        return self._read("unserved")

    @cached_property
    def trace(self) -> pa.Table:
        return self._read("trace")

    @cached_property
    def bounds(self) -> pa.Table:
        """Empty until `bound` has been called."""
        return self._read("bounds")

    @property
    def best(self) -> Plan:
        """The best plan of a result with one instance; for several, see `solution`."""
        return self.solution().plan

    def solution(
        self,
        instance: str | None = None,
        *,
        run: int | None = None,
        algorithm: str | None = None,
        variant: str | None = None,
        skills: int | None = None,
    ) -> Solution:
        """The best plan among the runs that match. In a study that was stopped, unfinished runs count too."""
        setups = self._matching(instance, skills, algorithm, variant)
        rows = [row for row in self.runs.to_pylist() if key_of(row) in setups and run in (None, row["run"])]
        candidates = []
        if rows:
            best = min(rows, key=rank_of)
            candidates.append(self._solution(setups[key_of(best)], best["run"], "visits"))
        if not self.complete:
            under_way = {(key_of(row), row["run"]): None for row in self._read("unfinished").to_pylist()}
            candidates += [
                self._solution(setups[key], number, "unfinished")
                for key, number in under_way
                if key in setups and run in (None, number)
            ]
        if not candidates:
            hint = "" if self.complete else f"; go on with `hsats-par resume {self.folder}`"
            raise InputError(f"{self.folder} has no plan{'' if run is None else f' of run {run}'}{hint}")
        return min(candidates, key=lambda solution: solution.plan.rank)

    def bound_of(self, solution: Solution) -> dict[str, Any] | None:
        """Its row of `bounds`, if it has one."""
        return next(iter(self.rows_of("bounds", solution.setup, solution.run).to_pylist()), None)

    def cheaper(self, solution: Solution) -> Solution | None:
        """A plan for that run's problem that was found while bounding it, and beats every run of that problem."""
        bound = self.bound_of(solution)
        if not bound or bound["cheaper_cost"] is None:
            return None
        return replace(self._solution(solution.setup, solution.run, "cheaper"), finished=True)

    def subjects(self) -> list[tuple[str, int]]:
        """The instances, with their numbers of skills, that have a plan."""
        rows = self.summary.to_pylist() + ([] if self.complete else self._read("unfinished").to_pylist())
        return list(dict.fromkeys((row["instance"], row["skills"]) for row in rows))

    def problem(self, instance: str) -> Problem:
        """The instance as it was read, before any skills are drawn."""
        self._refuse_if_overwritten()
        if (problem := self._last_problem.get(instance)) is None:
            record = self.manifest.inputs[instance]
            problem = Store(self.folder).load_problem(record.problem, instance)
            if record.priority_labels:
                problem = replace(problem, priority_labels=record.priority_labels)
            self._last_problem = {instance: problem}
        return problem

    def instance_named(self, typed: str) -> str:
        names = list(self.manifest.inputs)
        for name in sorted(names, key=lambda name: name != typed):
            if name.casefold() == typed.casefold():
                return name
        raise InputError(f"{self.folder} has no instance {typed!r}{suggestion(typed, names)}")

    def rows_of(self, table: str, setup: Setup, run: int) -> pa.Table:
        """One run's rows, without reading the whole table."""
        return self._read(table, **dict(zip(KEY, setup.key, strict=True)), run=run)

    def later_table(self, table: str) -> bytes:
        """The file that an earlier release would have written, had it known this table."""
        # No problem had breaks or an earlier plan then.
        runs = routes_of_visits(self.visits, self.manifest, self.problem) if table == "routes" else ()
        return table_bytes(table, self.manifest, runs)

    def _matching(self, instance: str | None, *rest: object) -> dict[Key, Setup]:
        instance = instance and self.instance_named(instance)
        setups = {
            setup.key: setup
            for setup in self.manifest.setups
            if all(
                wanted in (None, value) for wanted, value in zip((instance, *rest), setup.key, strict=True)
            )
        }
        if not setups:
            raise InputError(f"{self.folder} has no runs with that algorithm, variant and number of skills")
        for index, what in enumerate(("instance", "skills")):
            if len(choices := dict.fromkeys(str(key[index]) for key in setups)) > 1:
                raise InputError(
                    f"Costs cannot be compared across {self.folder}; choose the {what}: {', '.join(choices)}"
                )
        return setups

    def _solution(self, setup: Setup, run: int, table: str) -> Solution:
        rows = self.rows_of(table, setup, run)
        visits = rows.select(["route", "staff", "date", "shift", "job"]).to_pylist()
        plan = plan_of_visits(visits, setup, run, self.problem(setup.instance))
        map_shapes = Store(self.folder).load_map_shapes(self.manifest.inputs[setup.instance].problem)
        seconds = sum(filter(None, self.rows_of("runs", setup, run)["seconds"].to_pylist()))
        source = replace(
            source_of(plan), inputs=self.manifest.input_marks, map_shapes=map_shapes, seconds=seconds
        )
        return Solution(source.problem, replace(plan, source=source), setup, run, finished=table == "visits")

    def _read(self, table: str, **equal_to: object) -> pa.Table:
        self._refuse_if_overwritten()
        path = self.folder / f"{table}.parquet"
        source: Any = path
        if not path.exists() and table in LATER_TABLES:
            source = pa.BufferReader(self.later_table(table))
        elif not path.exists() and (table in BOUND_TABLES or not self.complete):
            return SCHEMAS[table].empty_table()
        try:
            filters = [(name, "=", value) for name, value in equal_to.items()]
            found = pq.read_table(source, filters=filters or None, partitioning=None)
        except (OSError, pa.ArrowException) as error:
            raise InputError(f"{path} is missing or damaged ({error})") from None
        if not {*KEY} <= {*found.column_names}:
            raise InputError(f"{path} is not a table of hsats-par; move it away")
        return with_later_columns(found, table, self.manifest, self.problem)

    def _refuse_if_overwritten(self) -> None:
        """Tables are read on first use, and by then another study may have taken the folder."""
        now = read_manifest(self.folder)
        if now.created != self.manifest.created or now.differences(self.manifest):
            raise InputError(f"{self.folder} was overwritten after this Result was opened; open it again")


def key_of(row: dict[str, Any]) -> Key:
    return row["instance"], row["skills"], row["algorithm"], row["variant"]


def rank_of(run: dict[str, Any]) -> tuple[int, int, int, float]:
    unkept = run["broken_promises"] + run["promised_unserved"]
    return run["priority_unserved"], run["required_unserved"], unkept, run["cost"]

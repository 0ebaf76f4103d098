"""The runs behind each of the paper's tables."""

from dataclasses import dataclass, field

import numpy as np

from hsats_par.paper.published import ALGORITHMS, figures
from hsats_par.runs.setup import Key, variant_of
from hsats_par.search.parameters import changed_parameters

TITLES = {
    3: "no_impr, on C104",
    4: "The removal probability rand, on C104",
    5: "The tabu length, on C104",
    6: "Annealing: alpha (rows) and T0, on C104",
    7: "2RE: P_l (rows) and P_h, on C104 with 3 skills",
    8: "C105 by distance alone, with all-skilled staff at 300",
    9: "C105 with 3 skills",
    10: "Path length by algorithm, without skills",
    11: "Total cost by algorithm, with 3 skills",
    12: "3, 4 and 5 skills, with salaries evenly spaced from 100 to 300",
}
ROW_PARAMETER = {3: "no_impr", 4: "rand", 5: "tabu_length", 6: "alpha", 7: "p_l"}
PLUS = "HSATS-plus"


@dataclass(frozen=True)
class Experiment:
    instance: str
    skills: int
    algorithm: str = "hsats"
    params: dict[str, float] = field(default_factory=dict)

    @property
    def salary(self) -> list[float] | None:
        # Table 12 keeps the all-skilled at 300 for any number of skills; the steps between are not published.
        return np.linspace(100, 300, self.skills).tolist() if self.skills else None

    @property
    def key(self) -> Key:
        changed = changed_parameters(self.algorithm, self.params, [self.algorithm])
        return self.instance, self.skills, self.algorithm, variant_of(changed)


def experiments(table: int) -> dict[tuple[str, str], Experiment]:
    """By the row and column group of the cells that they fill."""
    cells = dict.fromkeys((figure.row, figure.group) for figure in figures() if figure.table == table)
    if table in ROW_PARAMETER:
        return {(row, group): _parameter_study(table, row, group) for row, group in cells}
    if table in (8, 9):
        return {(row, group): Experiment(row, 0 if table == 8 else 3) for row, group in cells}
    rows = dict.fromkeys(row for row, _ in cells)
    if table in (10, 11):
        skills = 0 if table == 10 else 3
        return {
            (row, group): Experiment(row, skills, ours) for row in rows for group, ours in ALGORITHMS.items()
        }
    return {
        (row, f"{prefix}k={skills}"): Experiment(row, skills, algorithm)
        for row in rows
        for prefix, algorithm in (("", "hsats"), (f"{PLUS} ", "hsats-plus"))
        for skills in (3, 4, 5)
    }


def _parameter_study(table: int, row: str, group: str) -> Experiment:
    params = {ROW_PARAMETER[table]: float(row)}
    if group:
        name, value = group.split("=")
        params[name.lower()] = float(value)
    return Experiment("C104", 3 if table == 7 else 0, params=params)

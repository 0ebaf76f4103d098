"""An instance with its travel tables: built once, and shared by all its runs and draws."""

from dataclasses import dataclass

from hsats_par.model.problem import Problem
from hsats_par.search.network import Network


@dataclass(frozen=True, eq=False)
class Instance:
    problem: Problem  # before any skills are drawn
    network: Network

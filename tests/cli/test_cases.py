"""Small planner days, each with a trap and a known optimum."""

import csv

import pytest

import hsats_par
from hsats_par.search.parameters import ALGORITHMS
from support.commands import ROOT

CASES = ROOT / "tests" / "cases"


every_case = pytest.mark.parametrize(
    "case",
    list(csv.DictReader((CASES / "expected.csv").read_text().splitlines())),
    ids=lambda case: case["case"],
)


@every_case
def test_the_default_is_optimal(case):
    optimum = int(case["required_unserved"]), pytest.approx(float(case["cost"]), abs=1e-4)
    assert hsats_par.solve(CASES / case["case"]).best.objective == optimum


@pytest.mark.slow
@every_case
def test_every_algorithm_is_valid(case):
    result = hsats_par.solve(CASES / case["case"], algorithm=list(ALGORITHMS), iterations=40)
    assert [result.solution(algorithm=name).plan.violations for name in ALGORITHMS] == [()] * 4

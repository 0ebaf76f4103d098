"""Small planner days, each with a trap and a known optimum."""

import csv

import pytest

import hsats_par
from hsats_par.search.parameters import ALGORITHMS
from support.commands import ROOT, cli

CASES = ROOT / "tests" / "cases"
EXPECTED = list(csv.DictReader((CASES / "expected.csv").read_text().splitlines()))


STEPWISE = ("rosters-break-after", "rosters-rush-hour", "rosters-buffer")  # which need kernels of their own


def cases(linked):
    """Rosters count as linked: they have flags, and the paper's algorithms refuse some."""
    chosen = [
        pytest.param(case, marks=[pytest.mark.slow] * (case["case"] in STEPWISE))
        for case in EXPECTED
        if case["case"].startswith(("links-", "rosters-")) == linked
    ]
    return pytest.mark.parametrize("case", chosen, ids=lambda case: case["case"])


def optimum(case):
    return int(case["required_unserved"]), pytest.approx(float(case["cost"]), abs=1e-4)


@cases(linked=False)
@pytest.mark.quick_every(2)
def test_the_default_is_optimal(case):
    assert hsats_par.solve(CASES / case["case"]).best.objective == optimum(case)


@pytest.mark.parametrize(
    "budget",
    [
        pytest.param(["--iterations", 600], id="quick"),
        pytest.param([], id="default", marks=pytest.mark.slow),
    ],
)
@cases(linked=True)
@pytest.mark.quick_every(3)
def test_linked_days_and_rosters_are_optimal(case, budget):
    flags = (case["flags"] or "").split()
    done = cli("solve", CASES / case["case"], *flags, *budget, "--workers", 1, "--out", "out")
    assert done.code == 0, done.err
    assert hsats_par.open_result("out").best.objective == optimum(case)


def test_a_rota_remembers_the_late_costs():
    day, flags = CASES / "links-worst-late", ["--late-cost", 12, "--worst-late-cost", 120]
    assert cli("solve", day, *flags, "--iterations", 200, "--workers", 1, "--out", "out").code == 0
    assert cli("export", "out", "--to", "rota.csv").code == 0
    for problem in (day, "out"):
        checked = cli("check", problem, "rota.csv")
        assert checked.code == 0, checked.err
        assert "361.2" in checked.out


@pytest.mark.slow
@cases(linked=False)
def test_every_algorithm_is_valid(case):
    result = hsats_par.solve(CASES / case["case"], algorithm=list(ALGORITHMS), iterations=40)
    assert [result.solution(algorithm=name).plan.violations for name in ALGORITHMS] == [()] * 4

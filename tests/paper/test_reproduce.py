import re
import shutil
import subprocess
from pathlib import Path

import pandas as pd
import pytest

import hsats_par
from hsats_par.paper.cells import cells_of
from hsats_par.paper.published import figures
from support.commands import cli, table


@pytest.fixture(scope="module")
def everything(tmp_path_factory):
    folder = tmp_path_factory.mktemp("paper") / "all"
    return folder, cli(
        "reproduce", "--quick", "--runs", 2, "--iterations", 1, "--workers", 1, "--out", folder
    )


def test_every_table_is_printed_and_written(everything):
    folder, done = everything
    assert re.findall(r"^Table (\d+)\.", done.out, re.MULTILINE) == [str(number) for number in range(3, 13)]
    assert "one chain with no sharing" in done.out
    assert "of search on" in done.err
    assert "Salary: 0.00" not in done.out
    assert re.search(r"R101 +paper .*1215\.90\*", done.out)
    for number in range(3, 13):
        cells = pd.read_parquet(folder / "paper" / f"table_{number}.parquet")
        redone = cells[~cells["group"].isin(["Classic", "Non multi-skill", "HSATS - LS+SA"])]
        assert redone["ours"].notna().all()
        assert cells["group"].str.contains("plus").any() == (number >= 10)
        assert f"## Table {number}." in (folder / "paper" / f"table_{number}.md").read_text()


def test_cells_come_from_the_right_runs(everything):
    folder, _ = everything
    summary = table(folder, "summary").set_index(["instance", "skills", "algorithm", "variant"])["mean"]
    for number, row, group, key, published in [
        (6, "0.9", "T0=100", ("C104", 0, "hsats", "alpha=0.9,t0=100"), 805.18),
        (7, "0.5", "P_h=0.1", ("C104", 3, "hsats", "p_h=0.1,p_l=0.5"), 2835.83),
        (11, "R102", "LS+SA", ("R102", 3, "ls-sa", ""), 4605.69),
        (12, "C101", "k=5", ("C101", 5, "hsats", ""), 3792.51),
    ]:
        cells = pd.read_parquet(folder / "paper" / f"table_{number}.parquet").set_index(
            ["row", "group", "statistic"]
        )
        cell = cells.loc[row, group, "mean"]
        assert (cell["published"], cell["ours"], cell["difference"]) == (
            published,
            summary[key],
            summary[key] - published,
        )
    setups = hsats_par.open_result(folder).manifest.setups
    assert {(setup.chains, setup.share) for setup in setups} == {(1, "none")}
    assert {setup.salary for setup in setups if setup.skills == 5} == {(100, 150, 200, 250, 300)}


@pytest.mark.skipif(not shutil.which("pdflatex"), reason="pdflatex is not installed")
@pytest.mark.parametrize("number", [3, 7, 10, 12])
def test_the_latex_compiles(everything, number):
    source = everything[0] / "paper" / f"table_{number}.tex"
    log = subprocess.run(
        ["pdflatex", "-halt-on-error", "-interaction=nonstopmode", source], capture_output=True, text=True
    ).stdout
    assert "(1 page" in log
    assert "Overfull" not in log


def test_the_default_is_table_11_and_it_resumes():
    def stop(progress):
        if progress.fraction > 0.9:
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        hsats_par.reproduce(runs=1, iterations=1, out="out", on_progress=stop)
    assert cli("resume", "out").out.startswith("Table 11.")
    assert sorted(path.name for path in Path("out/paper").iterdir()) == [
        "table_11.md",
        "table_11.parquet",
        "table_11.tex",
    ]
    assert cli("reproduce", 2).code == 2


def test_the_published_figures_hang_together():
    value = {(f.table, f.row, f.group, f.statistic): f for f in figures()}
    for figure in figures():
        if (figure.table, figure.group) == (11, "Non multi-skill"):
            total = sum(value[10, figure.row, "Classic", part].value for part in ("salary", "distance"))
            assert (abs(total - figure.value) > 0.011) == bool(figure.impossible)
        if figure.statistic == "p" and figure.value is not None:
            assert (abs(value[10, figure.row, figure.group, "t"].value) < 1.96) == bool(figure.impossible)


def test_lengths_below_a_bound_that_the_study_has_proven_are_marked():
    """The paper gives 1215.90 for R101, and other lengths that can be right."""
    hsats_par.solve("R101", skills=0, algorithm="hsats", iterations=300, out="out")
    result = hsats_par.bound("out", seconds=5)
    bound = result.bounds["lower_bound"][0].as_py()
    assert 1636.38 < bound <= 1642.88  # the plain relaxation, and the optimum
    lengths = [
        cell for cell in cells_of(10, result) if cell.row == "R101" and cell.statistic in ("best", "mean")
    ]
    for cell in (cell for cell in lengths if cell.published):
        reason = f"no plan of R101 is shorter than {int(100 * bound) / 100:.2f}"
        assert cell.impossible == (reason if cell.published < bound - 0.01 else None)

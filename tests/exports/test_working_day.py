"""A day with rules, from the tables to the folder, the rota and back."""

import json
import shutil
from pathlib import Path

import pandas as pd
import pytest

import hsats_par
from support.commands import ROOT, cli, table
from support.problems import write_tables

JOBS = """id,x,y,windows,duration,Priority
depot,0,0,08:00-17:00,,
a,30,0,08:00-08:30 or 11:00-11:00,60,P1
b,60,0,13:10-13:30,60,P2
long,1,0,11:00-11:30,240,P3
"""
STAFF = "id,cost,Hourly rate\nAnn,100,30\n"
FLAGS = ("--break=12:00-13:00/30", "--priority=1-is-highest")


@pytest.fixture
def folder():
    done = cli("solve", write_tables("day", JOBS, STAFF), *FLAGS, "--iterations=400", "--out=out")
    assert "a (11:00), break (12:30), b (13:10)" in done.out
    assert "cannot be done around lunch" in done.out
    return Path("out")


def test_the_folder_has_the_routes_and_their_breaks(folder):
    (route,), (pause,) = (table(folder, name).to_dict("records") for name in ("routes", "breaks"))
    figures = [route[name] for name in ("leave", "finish", "length", "distance", "salary")]
    assert figures == [630, 910, 280, 120, 240]
    assert (pause["route"], pause["start"], pause["end"]) == (0, 750, 780)
    assert table(folder, "runs")["priority_unserved"].tolist() == [1]
    assert json.loads((folder / "manifest.json").read_text())["format"] == 2


@pytest.mark.parametrize("rota", ["rota.xlsx", "rota.csv", "rota.json", "out"])
def test_check_reads_the_day_as_the_plan_had_it(folder, rota):
    if rota != "out":
        hsats_par.export(folder, rota)
    done = cli("check", "day", rota)
    assert (done.code, "break (12:30)" in done.out, "Total cost: 360.00" in done.out) == (0, True, True)
    assert "break (12:00)" in cli("check", "day", rota, "--break=12:00-12:20").out


def test_the_rota_shows_the_break_and_the_window_that_is_used(folder):
    hsats_par.export(folder, "rota.csv")
    rows = (
        pd.read_csv("rota.csv", keep_default_na=False)[["job", "start", "end", "latest"]].to_numpy().tolist()
    )
    assert rows[:3] == [
        ["a", "11:00", "12:00", "11:00"],
        ["(break)", "12:30", "13:00", ""],
        ["b", "13:10", "14:10", "13:30"],
    ]


def test_the_timeline_shows_the_break_and_the_windows(folder):
    drawn = hsats_par.Figures(hsats_par.open_result(folder)).timeline().data
    traces = {trace.name: trace for trace in drawn}
    assert (traces["Break"].base, traces["Break"].x) == ((750,), (30,))
    windows = [trace for trace in drawn if trace.name == "Window for the start"]
    assert [trace.x[:2] for trace in windows] == [(660, 660), (790, 810)]
    assert tuple(trace.line.color for trace in windows) == traces["Work"].marker.color


@pytest.mark.parametrize("name", ["day-finished", "benchmark-interrupted"])
def test_an_older_folder_gets_the_new_tables(name):
    shutil.copytree(ROOT / "tests" / "formats" / "1" / name, "old")
    in_memory = hsats_par.Result("old").routes.to_pandas()
    runs = hsats_par.open_result("old").runs.to_pandas()
    pd.testing.assert_frame_equal(table("old", "routes"), in_memory)
    sums = in_memory.groupby("run")[["distance", "salary"]].sum()
    assert sums.to_numpy() == pytest.approx(runs[["distance", "salary"]].to_numpy())
    assert table("old", "breaks").empty
    assert runs["priority_unserved"].equals(runs["required_unserved"])

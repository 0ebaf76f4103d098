"""The lines that say what a study is about to do."""

from collections.abc import Iterable, Iterator

from hsats_par.analysis.audience import compares_algorithms, is_a_planners_input
from hsats_par.analysis.workload import day_in_words
from hsats_par.parallel.placement import Placement
from hsats_par.readers.inputs import Input
from hsats_par.readers.sheets.columns import plain
from hsats_par.results.manifest import Manifest
from hsats_par.runs.setup import Setup
from hsats_par.study.running import estimated_core_seconds

SHARING = {"run": "sharing within a run", "none": "no sharing", "all": "sharing between runs"}
WORTH_AN_ESTIMATE_SECONDS = 20


def header_lines(manifest: Manifest, placement: Placement) -> Iterator[str]:
    setups, inputs = manifest.setups, manifest.inputs
    first, planner = setups[0], all(map(is_a_planners_input, inputs.values()))
    subject = _listed(inputs, "days" if planner else "instances")
    if len(inputs) == 1:
        subject += f" ({counted(inputs[first.instance].jobs, 'job')})"
    labels = _listed((setup.label for setup in setups), "variants")
    if planner:
        details = [
            f" with {labels}" * compares_algorithms(manifest),
            f", best of {first.runs:,} runs" * (first.runs > 1),
            f", for {manifest.time_limit:g} s" if manifest.time_limit else "",
        ]
        yield f"Planning {subject}{''.join(details)}"
    else:
        yield (
            f"{subject}: {labels}, "
            f"{counted(first.runs, 'run')} of {counted(first.chains, 'chain')}, {SHARING[first.share]}, "
            f"{_listed((describe_budget(setup, manifest.time_limit) for setup in setups), 'budgets')}"
        )
    if benchmarks := [setup for setup in setups if inputs[setup.instance].benchmark]:
        skills = _listed(
            (
                f"{counted(setup.skills, 'skill')} drawn" if setup.skills else "distance alone"
                for setup in benchmarks
            ),
            "skill counts",
        )
        flag = " (--classic honours them)"
        yield f"{skills[0].upper()}{skills[1:]}; demand and capacity are ignored, as in the paper{flag}"
    for speed in {record.speed for record in inputs.values() if record.speed}:
        yield f"Travel is in straight lines at {speed:g} km/h (--speed); distances are in km"
    if any(record.on_roads for record in inputs.values()):
        yield "Travel is on the roads, as OSRM finds it"
    seconds = estimated_core_seconds(manifest) / placement.expected_workers
    if seconds > WORTH_AN_ESTIMATE_SECONDS or (manifest.paper_tables and seconds):
        workers = counted(placement.expected_workers, "worker")
        # Not the command's time: whether kernels must compile, and how soon Ray starts, is not known yet.
        search = f"{_roughly(seconds)} or more of search on {workers}"
        runs = "Expect" if planner else f"{counted(manifest.total_runs, 'run')} in all:"
        yield f"{runs} {search}, once they have started"


def reading_lines(source: Input) -> Iterator[str]:
    """The short form of what `inspect` prints."""
    if source.reading is None:
        return
    for table in source.reading.tables:
        columns = [
            each.meaning if plain(each.header) == plain(each.meaning) else f"{each.header} as {each.meaning}"
            for each in table.columns
        ]
        left_out = f", {len(table.left_out):,} left out" * bool(table.left_out)
        yield f"Read {table.table} from {counted(table.rows, 'row')}{left_out}: {', '.join(columns)}"
    opening = "The days have" if source.problem.days else "The day has"
    yield f"{opening} {day_in_words(source.problem)}; hsats-par inspect shows more"


def counted(number: int, noun: str) -> str:
    return f"{number:,} {noun}{'s' * (number != 1)}"


def describe_budget(setup: Setup, time_limit: float | None) -> str:
    if setup.iterations:
        return f"{counted(setup.iterations, 'iteration')} a run"
    return f"{setup.seconds:g} core-seconds a run" if setup.seconds else f"{time_limit:g} s in all"


def _listed(items: Iterable[str], plural: str) -> str:
    distinct = list(dict.fromkeys(items))
    return " / ".join(distinct) if len(distinct) <= 4 else f"{len(distinct)} {plural}"


def _roughly(seconds: float) -> str:
    if seconds < 90:
        return f"{seconds:.0f} s"
    return f"{seconds / 60:.0f} min" if seconds < 5400 else f"{seconds / 3600:.1f} h"

"""Results on the terminal: for benchmark files as the paper prints them, and for a planner in plain words."""

import logging
import shlex
from collections import Counter
from pathlib import Path
from typing import Any

from hsats_par.analysis.audience import (
    abridged,
    compares_algorithms,
    further_costs,
    is_for_a_planner,
    plain_headings,
)
from hsats_par.analysis.caveats import caveats
from hsats_par.analysis.savings import bound_in_words, savings_by_setup
from hsats_par.cli.terminal import say, say_table
from hsats_par.evaluate.reasons import IMPOSSIBLE, explain_unserved
from hsats_par.exports.lateness import allows_lateness, late_visits, show_lateness
from hsats_par.exports.people_in_words import people_in_words
from hsats_par.exports.rota import change_in_words
from hsats_par.exports.shifts import by_person, shift_name
from hsats_par.exports.ties import Ties
from hsats_par.model.clock import show_time
from hsats_par.model.plan import Plan
from hsats_par.model.problem import Problem
from hsats_par.model.route import BreakTaken, Route, Visit
from hsats_par.paper.cells import example_plan
from hsats_par.paper.experiments import experiments
from hsats_par.paper.reproduce import paper_tables
from hsats_par.replan.changes import changes, is_replanned
from hsats_par.results.folder import PAPER_TABLES
from hsats_par.results.result import Result, Solution, key_of
from hsats_par.study.header import counted

log = logging.getLogger(__name__)

MOST_PLANS, MOST_OPTIONAL = 3, 60  # more would bury the summary


def print_result(result: Result, all_plans: bool = False) -> None:
    savings = savings_by_setup(result)
    rows = [row | {"saving": savings.get(key_of(row))} for row in result.summary.to_pylist()]
    planner = is_for_a_planner(result)
    has_summary = bool(rows) and not (planner and result.manifest.total_runs == 1)
    if has_summary:
        _print_summary(rows, plain_headings(result) if planner else {}, compares_algorithms(result.manifest))
    for caveat in caveats(result):
        say(caveat)
    subjects = result.subjects()
    for instance, skills in subjects if all_plans or len(subjects) <= MOST_PLANS else ():
        solution = result.solution(instance, skills=skills)
        origin = ", ".join(origin_of(result, solution))
        title = f"Best plan{'' if solution.finished else ' so far'} for {instance}"
        say("\n" * has_summary + title + f" ({origin})" * bool(origin))
        print_plan(solution.problem, solution.plan, result.manifest.inputs[instance].benchmark)
        for sentence in bound_in_words(result, solution):
            say(sentence)
        print_unserved(solution.problem, solution.plan)
        print_changes(solution.problem, solution.plan)
    for row in rows:
        if row["mean_required_unserved"]:
            where = "the report" if planner else "unserved.parquet"
            log.warning(f"{row['instance']}: not every required job is served; {where} says why")
    if improved := result.bounds.num_rows - result.bounds["cheaper_cost"].null_count:
        where = "`hsats-par export --cheaper` writes it" if planner else "bounds.parquet has the costs"
        log.info(f"Bounding found a cheaper plan for {counted(improved, 'run')}; {where}")
    if 0 in result.runs["iterations"].to_pylist():
        runs = "" if result.manifest.total_runs == 1 else " for some runs"
        log.warning(f"The budget was too short{runs} to do more than build a first plan")
    say_where(result.folder, planner and len(subjects) == 1)


def say_where(results: Path, for_a_planner: bool) -> None:
    log.info(f"Results are in {_short(results)}")
    if for_a_planner:
        folder = shlex.quote(_short(results))
        log.info(f"For the rota: hsats-par export {folder}   For the report: hsats-par report {folder}")


def origin_of(result: Result, solution: Solution) -> list[str]:
    """Which of the result's plans it is. A planner is told only what they chose to vary."""
    setup, planner = solution.setup, is_for_a_planner(result)
    draw = setup.draw_of(solution.run)
    return [
        *[setup.label] * (not planner or compares_algorithms(result.manifest)),
        *[f"run {solution.run}"] * (not planner or setup.runs > 1),
        *[f"draw {draw}"] * (draw is not None),
    ]


def print_paper_tables(result: Result) -> None:
    for table, (_, layout) in paper_tables(result).items():
        say(layout.title)
        say_table(layout.headings, layout.rows, (0, 1), layout.groups)
        for experiment in experiments(table).values() if table in (8, 9) else ():
            print_plan(*example_plan(experiment, result), benchmark=True)
        say("\n".join(layout.notes) + "\n")
    log.info(f"The tables are in {_short(result.folder / PAPER_TABLES)}, as Parquet, Markdown and LaTeX")


def print_plan(problem: Problem, plan: Plan, benchmark: bool) -> None:
    rows, benchmark = [], benchmark or problem.numbering is not None
    digits, ties = 3 if problem.rounding == "exact" else 2, Ties(problem, plan)
    for number in abridged([number for own in by_person(problem, plan) for number in own]):
        route = plan.routes[number]
        if benchmark:
            path = "-".join(("0", *route.jobs, "0"))
        else:
            stops = [
                (
                    visit.start,
                    problem.job_by_id[visit.job].visit_of or visit.job,
                    _remarks(problem, ties, number, visit),
                )
                for visit in route.visits
            ]
            stops += [_pause(problem, route, each) for each in route.breaks_within_day]
            stops.sort(key=lambda stop: stop[0])
            path = ", ".join(
                f"{what} ({show_time(start, problem.clock)}{more})" for start, what, more in stops
            )
        rows.append(
            (
                str(number + 1),
                shift_name(problem, route.staff),
                f"{route.salary:.2f}",
                f"{route.distance:.2f}",
                path,
            )
        )
    if benchmark:
        headings, distance = ("No.", "Staff type", "Salary", "Length", "Path"), "Path length"
    else:
        distance = "Distance (km)" if problem.is_in_km else "Distance"
        headings = ("No.", "Who", "Salary", distance, "Jobs (start)")
    say_table(headings, rows, (1, 4))
    say_if_abridged(len(rows), len(plan.routes), "routes; an export has them all")
    totals = {distance: plan.distance}
    if problem.cost_per_distance != 1 or problem.has_own_rates:
        totals["Travel cost"] = plan.travel_cost
    totals |= {"Salary": plan.salary, **further_costs(problem, plan)}
    say(
        "   ".join(
            f"{name}: {value:.{digits}f}" for name, value in {**totals, "Total cost": plan.cost}.items()
        )
    )
    if late := late_visits(problem, plan):
        worst = f"{late[0].job.id}, by {show_lateness(late[0].late, problem.clock)}"
        say(f"Late visits: {len(late):,}" + (f"; the worst is {worst}" if late[1:] else f" ({worst})"))
    elif allows_lateness(problem):
        say("Late visits: none")
    for sentence in people_in_words(problem, plan):
        say(sentence)
    if problem.timezone:
        say(f"Times are those of {problem.timezone}")
    for breach in plan.accepted:
        say(f"Accepted: {breach.text}")


def _pause(problem: Problem, route: Route, pause: BreakTaken) -> tuple[float, str, str]:
    if problem.staff_by_id[route.staff].is_away(pause.start, pause.end):
        return pause.start, "unavailable", f" to {show_time(pause.end, problem.clock)}"
    return pause.start, "break", ""


def _remarks(problem: Problem, ties: Ties, route: int, visit: Visit) -> str:
    job = problem.job_by_id[visit.job]
    remarks = f", with {mates}" if job.people > 1 and (mates := ties.who(job.id, besides=route)) else ""
    if allows_lateness(problem) and (late := job.lateness(visit.start)):
        remarks += f", {show_lateness(late, problem.clock)} late"
    return remarks + ", locked" * bool(job.locked)


def say_if_abridged(shown: int, total: int, what: str) -> None:
    if shown < total:
        say(f"These are the first {shown} of {total:,} {what}.")


def print_unserved(problem: Problem, plan: Plan) -> None:
    if not (jobs := plan.unserved):
        return
    say(f"\nUnserved jobs: {len(jobs)}, of which {plan.required_unserved} required")
    if len(jobs) - plan.required_unserved > MOST_OPTIONAL:
        say("Only the required ones are listed; the rota has them all.")
        jobs = tuple(job for job in jobs if problem.job_by_id[job].required)
    shown = abridged(jobs)
    rows = [
        (
            job,
            "required" if problem.job_by_id[job].required else "optional",
            f"{'impossible: ' * (reason in IMPOSSIBLE)}{detail}",
        )
        for job, (reason, detail) in zip(shown, explain_unserved(problem, plan, shown), strict=True)
    ]
    if rows:
        say_table(("Job", "Kind", "Why"), rows, (0, 1, 2))
    say_if_abridged(len(shown), len(jobs), "jobs; the rota has them all")


def print_changes(problem: Problem, plan: Plan) -> None:
    if not is_replanned(problem):
        return
    found = changes(problem, plan.routes)
    kinds = Counter(each.change.replace("_", " ") for each in found)
    say(f"\nChanges: {', '.join(f'{count} {kind}' for kind, count in kinds.items()) or 'none'}")
    if len(found) > MOST_OPTIONAL:
        say("The rota and the report list them.")
    elif found:
        say_table(
            ("Job", "Change", "Was", "Now"), [change_in_words(problem, each) for each in found], range(4)
        )
    if plan.broken_promises:
        log.warning(
            f"Promises that are broken: {plan.broken_promises}. The rota's sheet Changes says whom to phone"
        )


def _print_summary(rows: list[dict[str, Any]], plain: dict[str, str], several_algorithms: bool) -> None:
    """`plain` are a planner's headings."""
    columns = {
        "Instance": ("instance", ""),
        "Algorithm": ("algorithm", ""),
        "Variant": ("variant", ""),
        "Skills": ("skills", ""),
        "Runs": ("runs", ""),
        "O.V.": ("best", ".2f"),
        "Mean": ("mean", ".2f"),
        "C.V.": ("cv", ".2%"),
        "Vehicles": ("mean_routes", ".2f"),
        "Time (s)": ("mean_seconds", ".2f"),
        "Unserved": ("mean_required_unserved", ".2f"),
        "Best known": ("best_known", ".2f"),
        "Its vehicles": ("best_known_routes", ""),
        "Gap": ("gap", "z.2%"),
        "Could save at most": ("saving", ""),
    }
    for heading, column in {**columns, "Gap": columns["Best known"]}.items():
        if heading in (
            "Variant",
            "Unserved",
            "Best known",
            "Its vehicles",
            "Gap",
            "Could save at most",
        ) and not any(row[column[0]] for row in rows):
            del columns[heading]
    if plain:
        unasked = ("Skills",) if several_algorithms else ("Skills", "Algorithm")
        columns = {plain.get(name, name): each for name, each in columns.items() if name not in unasked}
    lines = [
        ["n/a" if row[name] is None else format(row[name], form) for name, form in columns.values()]
        for row in rows
    ]
    say_table(list(columns), lines, range(list(columns).index("Runs" if plain else "Skills")))
    if len(gaps := [row["gap"] for row in rows if row["gap"] is not None]) > 1:
        say(f"Mean gap over {len(gaps)} rows: {sum(gaps) / len(gaps):z.2%}")
    if counted := [row for row in rows if row["best_known_routes"] and not row["mean_required_unserved"]]:
        ours, theirs = (sum(row[name] for row in counted) for name in ("mean_routes", "best_known_routes"))
        say(
            f"Fewest vehicles come first: {ours:g} against the best known {theirs} ({ours / theirs - 1:+z.2%}). "
            "The gap is of the distance, where the vehicles are equal."
        )


def _short(folder: Path) -> str:
    here = Path.cwd()
    return str(folder.relative_to(here) if folder.is_relative_to(here) else folder)

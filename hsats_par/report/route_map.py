"""The map of a plan: routes coloured by staff type, and jobs marked by the skills that they need."""

import math
from collections import Counter

import plotly.graph_objects as go

from hsats_par.exports.customers import customer_notes
from hsats_par.exports.rota import Row, windows_in_words
from hsats_par.exports.shifts import day_name
from hsats_par.exports.ties import notes_of
from hsats_par.exports.timetables import PersonsDay
from hsats_par.model.clock import show_time
from hsats_par.model.job import Job
from hsats_par.model.map_shapes import MapShapes, unpacked
from hsats_par.model.plan import Plan, source_of
from hsats_par.model.problem import DEPOT, Point, Problem
from hsats_par.report.sample import DOTS, drawn_days, drawn_unserved, thinned
from hsats_par.report.style import ALARM, INK, MARKERS, MUTED, line_styles, literal, new_figure

MOST_NAMED = 30
STREET, STREET_WIDTHS = "#D3D8DE", (2.5, 1.3, 0.6)


def can_be_mapped(problem: Problem) -> bool:
    return all(job.location for job in problem.jobs)


def route_map(problem: Problem, plan: Plan) -> go.Figure:
    figure = new_figure(640, legend={"groupclick": "togglegroup", "tracegroupgap": 0})
    days, unserved = drawn_days(problem, plan), drawn_unserved(problem, plan)
    map_shapes = source_of(plan).map_shapes
    _add_streets(figure, map_shapes)
    _add_other_jobs(figure, problem, plan, days)
    styles = line_styles(day_name(problem, route.staff) for route in plan.routes)
    crowded = len({job for route in plan.routes for job in route.jobs}) + len(plan.unserved) > 300
    colours: dict[str, str] = {}
    labels = {job: job_label(problem, problem.job_by_id[job]) for job in unserved}
    in_legend: set[str] = set()
    numbers: dict[
        object, list[str]
    ] = {}  # by door: a crew has several, and so has a customer who is seen twice
    for day in days:
        owner = day_name(problem, day.staff.id)
        for outing in day.outings:
            figure.add_scatter(
                **_coordinates(problem, map_shapes.line(problem, outing.route)),
                mode="lines",
                line={**styles[owner], "width": 1 if crowded else 2},
                name=literal(day.staff.person),
                legendgroup=literal(f"staff {owner}"),
                showlegend=owner not in in_legend,
                hoverinfo="skip",
                meta="route",
            )
            in_legend.add(owner)
        for number, stop in enumerate(day.stops, start=1):
            colours.setdefault(job := stop["job"], styles[owner]["color"])
            numbers.setdefault(_door(problem.job_by_id[job]), []).append(str(number))
            if job not in labels:
                labels[job] = job_label(problem, problem.job_by_id[job], stop, day.name)

    for symbol, (need, jobs) in zip(
        MARKERS, _by_skills([job for job in problem.jobs if job.id in labels]).items(), strict=False
    ):
        marker = {
            "symbol": symbol,
            "size": 6 if crowded else 11,
            "line": {"color": INK, "width": 1 if not crowded else 0.3},
        }
        group = {"legendgroup": f"skill {symbol}", "mode": "markers"}
        figure.add_scatter(
            **_coordinates(problem, [job.location for job in jobs if job.location]),
            **group | {"mode": "markers" if crowded else "markers+text"},
            marker={**marker, "color": [colours.get(job.id, "white") for job in jobs]},
            text=["/".join(numbers.pop(_door(job), ())) for job in jobs],
            textposition="top center",
            textfont={"size": 11},
            hovertext=[labels[job.id] for job in jobs],
            hoverinfo="text",
            showlegend=False,
            meta="jobs",
        )
        figure.add_scatter(
            x=[None], y=[None], **group, marker={**marker, "size": 10, "color": INK}, name=literal(need)
        )
    _add_unserved(figure, problem, unserved)
    _add_homes(figure, problem, plan)
    if map_shapes.streets:
        _frame(
            figure,
            [point for day in days for each in day.outings for point in map_shapes.line(problem, each.route)],
            problem,
        )
    return _with_axes(figure, problem)


def _door(job: Job) -> tuple[str, Point | None]:
    return job.client, job.location


def _add_streets(figure: go.Figure, map_shapes: MapShapes) -> None:
    for packed, width in reversed(list(zip(map_shapes.streets, STREET_WIDTHS, strict=False))):
        # Plain lists with gaps, since the page's JSON has no NaN.
        lat, lon = (
            [None if math.isnan(value) else round(value, 5) for value in axis]
            for axis in unpacked(packed).T.tolist()
        )
        line = {"color": STREET, "width": width}
        figure.add_scatter(
            x=lon, y=lat, mode="lines", line=line, hoverinfo="skip", showlegend=False, meta="streets"
        )


def _add_other_jobs(figure: go.Figure, problem: Problem, plan: Plan, days: list[PersonsDay]) -> None:
    """Those of the routes that are not drawn, as dots."""
    drawn = {visit.job for day in days for visit in day.visits}
    if jobs := [*dict.fromkeys(job for route in plan.routes for job in route.jobs if job not in drawn)]:
        locations = (problem.job_by_id[job].location for job in thinned(problem, jobs, DOTS))
        figure.add_scatter(
            **_coordinates(problem, list(filter(None, locations))),
            mode="markers",
            marker={"size": 2, "color": MUTED},
            hoverinfo="skip",
            name=f"jobs of {len(plan.routes) - sum(len(day.outings) for day in days):,} other routes",
            meta="other jobs",
        )


def _frame(figure: go.Figure, points: list[Point], problem: Problem) -> None:
    """The plan fills the map, and the streets run off its edges."""
    lat, lon = zip(*points, *(job.location for job in problem.jobs if job.location), strict=True)
    for update, values in ((figure.update_yaxes, lat), (figure.update_xaxes, lon)):
        margin = 0.05 * (max(values) - min(values)) + 0.0005
        update(range=[min(values) - margin, max(values) + margin], showgrid=False)
    corner = {"xref": "paper", "yref": "paper", "x": 1, "y": 0, "showarrow": False, "bgcolor": "white"}
    figure.add_annotation(text="© OpenStreetMap contributors", font={"size": 10}, **corner)


def job_label(problem: Problem, job: Job, stop: Row | None = None, person: str = "") -> str:
    def at(time: float) -> str:
        return show_time(time, problem.clock)

    lines = [f"{person}: {at(stop['start'])} to {at(stop['end'])}" if stop else "Unserved"]
    if job.windows or math.isfinite(job.earliest) or math.isfinite(job.latest):
        lines.append(f"Window: {windows_in_words(job, problem.clock)}")
    lines += [note[:160] for note in (*customer_notes(problem, job), *notes_of(problem, stop or {}))]
    if job.people > 1 and not stop:
        lines.append(f"People: {job.people}")
    if job.skills:
        lines.append(f"Needs: {', '.join(sorted(job.skills))}")
    lines += [f"{name}: {text[:80]}" for name, text in list(job.extra.items())[:8] if text]
    return "<br>".join([f"<b>{literal(job.id)}</b>", *map(literal, lines)])


def _by_skills(jobs: list[Job]) -> dict[str, list[Job]]:
    """If there are more sets of skills than markers, the rarest share the last."""
    counts = Counter(job.skills for job in jobs)
    marked = [skills for skills, _ in counts.most_common(len(MARKERS) - (len(counts) > len(MARKERS)))]
    names = {
        skills: f"needs {' + '.join(sorted(skills))}" if skills else "needs no skill"
        for skills in sorted(marked, key=sorted)
    }
    groups: dict[str, list[Job]] = {name: [] for name in names.values()}
    for job in jobs:
        groups.setdefault(names.get(job.skills, "other skills"), []).append(job)
    return groups


def _add_unserved(figure: go.Figure, problem: Problem, unserved: list[str]) -> None:
    """Ringed, and named while they are few."""
    for required, name, colour in ((True, "unserved", ALARM), (False, "unserved, optional", MUTED)):
        jobs = [job for job in map(problem.job_by_id.__getitem__, unserved) if job.required == required]
        if jobs:
            few = len(jobs) <= MOST_NAMED
            figure.add_scatter(
                **_coordinates(problem, [job.location for job in jobs if job.location]),
                mode="markers+text" if few else "markers",
                marker={
                    "symbol": "circle-open",
                    "size": 24 if few else 12,
                    "color": colour,
                    "line": {"width": 3 if few else 1},
                },
                text=[literal(job.id[:30]) for job in jobs],
                textposition="bottom center",
                textfont={"color": colour},
                hoverinfo="skip",
                name=name,
                meta="unserved",
            )


def _add_homes(figure: go.Figure, problem: Problem, plan: Plan) -> None:
    homes = dict.fromkeys(problem.home(problem.staff_by_id[route.staff]) for route in plan.routes)
    figure.add_scatter(
        **_coordinates(problem, [home.location for home in homes if home.location]),
        mode="markers",
        marker={"symbol": "star", "size": 16, "color": INK, "line": {"color": "white", "width": 1}},
        hovertext=[
            "Depot" if home.id == DEPOT else literal(f"Home of {home.id}") for home in homes if home.location
        ],
        hoverinfo="text",
        name="depot or home",
    )


def _coordinates(problem: Problem, points: list[Point]) -> dict[str, list[float]]:
    first, second = [point[0] for point in points], [point[1] for point in points]
    return {"x": second, "y": first} if problem.geographic else {"x": first, "y": second}


def _with_axes(figure: go.Figure, problem: Problem) -> go.Figure:
    stretch = 1.0
    if problem.geographic:
        # A degree of longitude is shorter than one of latitude, by the cosine of the latitude.
        latitude = sum(job.location[0] for job in problem.jobs if job.location) / len(problem.jobs)
        stretch = 1 / max(math.cos(math.radians(latitude)), 0.05)
        figure.update_layout(xaxis_title="Longitude", yaxis_title="Latitude")
    return figure.update_yaxes(scaleanchor="x", scaleratio=stretch)

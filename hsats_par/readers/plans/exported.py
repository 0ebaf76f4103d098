"""Finds for each row of a rota the visit that it was exported as."""

from collections.abc import Sequence
from typing import NamedTuple

from hsats_par.model.route import Visit
from hsats_par.readers.plans.exact import ExactRoute
from hsats_par.readers.plans.written import Stop


class Exported(NamedTuple):
    exact: ExactRoute
    position: int

    @property
    def visit(self) -> Visit:
        return self.exact.route.visits[self.position]

    @property
    def before(self) -> Visit | None:
        return self.exact.route.visits[self.position - 1] if self.position else None


def exported_visits(routes: Sequence[Sequence[Stop]], exact: Sequence[ExactRoute]) -> dict[Stop, Exported]:
    """A crew's job was on several routes. Its row is of the one that is most like the route that it is on now."""
    by_job: dict[str, list[Exported]] = {}
    for each in exact:
        for position, visit in enumerate(each.route.visits):
            by_job.setdefault(visit.job, []).append(Exported(each, position))
    found = {}
    for stops in routes:
        jobs = {stop.job for stop in stops}
        for stop in (stop for stop in stops if stop.job in by_job):
            crew = by_job[stop.job]
            found[stop] = min(crew, key=lambda each: _unlikeness(each, stops, jobs)) if crew[1:] else crew[0]
    return found


def _unlikeness(exported: Exported, stops: Sequence[Stop], jobs: set[str]) -> tuple[bool, int, bool]:
    route = exported.exact.route
    in_order = route.jobs == tuple(stop.job for stop in stops)
    return route.staff != stops[0].staff, len(jobs.symmetric_difference(route.jobs)), not in_order

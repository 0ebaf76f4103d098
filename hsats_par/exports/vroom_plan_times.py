"""When the steps of a route begin in plan mode: the least earliness plus lateness, the shortest span, and early."""

import math
from collections.abc import Iterator

from hsats_par.evaluate.programme import Programme
from hsats_par.readers.vroom.plan_mode import GivenRoute, Step, Window

TICKS = 100  # of VROOM's clock in a second


def ticks_of(route: GivenRoute, step: Step) -> int:
    """That the leg to a step takes."""
    return round(step.leg.seconds * TICKS * route.slowness) if step.leg else 0


def nearest_window(step: Step, start: float) -> Window:
    return min(step.windows, key=lambda window: max(window[0] - start, start - window[1]))


def starts_of(route: GivenRoute) -> list[int]:
    """In ticks. Raises `InputError` if the times that the steps force cannot be kept."""
    soonest = _walked(route, [0] * len(route.steps))
    for step, start in zip(route.steps, soonest, strict=True):
        if start > TICKS * step.forced[1]:
            name = f"{step.kind} {step.entry.content['id']}" if step.entry is not route.vehicle else step.kind
            raise route.vehicle.error(
                f"the route is infeasible: its {name} cannot begin before {math.ceil(start / TICKS)}, but must by "
                f"{step.forced[1]}; see service_at, service_after and service_before"
            )
    return _walked(route, _best(route) or soonest)


def _gaps(route: GivenRoute) -> Iterator[list[tuple[int, int]]]:
    """For each step, the earlier ones that it must follow, and by how many ticks."""
    yield []
    left, busy = 0, 0  # the last step that is no break, and the work since it began
    for index, step in enumerate(route.steps[1:], 1):
        work = TICKS * (route.steps[index - 1].setup + route.steps[index - 1].service)
        busy += work
        yield [(index - 1, work), *([(left, busy + ticks_of(route, step))] if step.leg else [])]
        if step.leg:
            left, busy = index, 0


def _walked(route: GivenRoute, wished: list[int], waits: bool = False) -> list[int]:
    """Each step as soon as it can be, but not before it is wished. If it `waits`, that is for its next window."""
    starts: list[int] = []
    for step, gaps, wish in zip(route.steps, _gaps(route), wished, strict=True):
        start = max(wish, TICKS * step.forced[0], *(starts[earlier] + gap for earlier, gap in gaps))
        opens = next((opens for opens, closes in step.windows if start <= TICKS * closes), 0)
        starts.append(max(start, TICKS * opens * waits))
    return starts


def _best(route: GivenRoute) -> list[int] | None:
    steps, programme = route.steps, Programme()
    first, last = _horizon(route)

    def shifted(time: int) -> int:
        """Timestamps are too large for the tolerances of HiGHS."""
        return min(max(time, first), last) - first

    starts = [programme.number(*map(shifted, step.forced)) for step in steps]
    misses = [programme.number(0.0) for _ in steps]
    guess: dict[int, float] = {}
    guessed = _walked(route, [0] * len(steps), waits=True)  # it keeps all windows, if any times do
    for index, (step, gaps) in enumerate(zip(steps, _gaps(route), strict=True)):
        for earlier, gap in gaps:
            programme.require({starts[index]: 1, starts[earlier]: -1}, least=gap / TICKS)
        chosen = {programme.choice(len(step.windows) == 1 or None): window for window in step.windows}
        programme.require(dict.fromkeys(chosen, 1), 1, 1)
        for side, sign in enumerate((1, -1)):
            edge = {column: -sign * shifted(window[side]) for column, window in chosen.items()}
            programme.require({starts[index]: sign, misses[index]: 1} | edge, least=0)
        if len(chosen) > 1:
            likely = nearest_window(step, guessed[index] / TICKS)
            guess |= {column: float(window == likely) for column, window in chosen.items()}
    aims = dict.fromkeys(misses, 1), {starts[-1]: 1, starts[0]: -1}, dict.fromkeys(starts, 1)
    values = programme.minimise(aims, guess)
    return [TICKS * first + round(TICKS * values[column]) for column in starts] if values else None


def _horizon(route: GivenRoute) -> Window:
    """The best times lie within it: to begin sooner, or to end later, would only add waiting."""
    steps = route.steps
    length = sum(step.setup + step.service + math.ceil(ticks_of(route, step) / TICKS) for step in steps)
    all_open = max(max(step.windows[0][0], step.forced[0]) for step in steps)
    one_closes = min(min(step.windows[0][1], step.forced[1]) for step in steps)
    last_opens = max(max(step.windows[-1][0], step.forced[0]) for step in steps)
    return max(min(all_open, one_closes) - length, 0), last_opens + length

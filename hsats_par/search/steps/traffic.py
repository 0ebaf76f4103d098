"""Driving through the phases of the day. It is measured in the time that it takes on empty roads."""

import numpy as np

from hsats_par.model.clock import DAY
from hsats_par.search.compiled import Records, inlined, wide

Moment = tuple[float, int]  # the midnight before it, and its phase
FAR_OFF = 1e12  # times beyond this stand for no limit


@inlined
def phase_at(phases: Records, now: float) -> Moment:
    midnight, phase = 0.0 if 0 <= now < DAY else np.floor(now / DAY) * DAY, wide(0)
    for each in range(len(phases) - 1):
        phase += midnight + phases[each].end <= now
    return midnight, phase


@inlined
def next_phase(phases: Records, moment: Moment) -> Moment:
    midnight, phase = moment
    return (midnight, phase + 1) if phase + 1 < len(phases) else (midnight + DAY, wide(0))


@inlined
def arrival(phases: Records, now: float, driving: float) -> float:
    return drive(phases, phase_at(phases, now), now, driving, np.inf)[0]


@inlined
def departure(phases: Records, now: float, left: float) -> float:
    """The latest, to arrive by `now`."""
    if not -FAR_OFF < now < FAR_OFF:
        return now - left
    midnight, phase = phase_at(phases, now)
    while True:
        start = midnight + (phases[phase - 1].end if phase else 0.0)
        if now - left * phases[phase].factor >= start:
            return now - left * phases[phase].factor
        now, left = start, left - (now - start) * phases[phase].speed
        midnight, phase = (midnight, phase - 1) if phase else (midnight - DAY, len(phases) - 1)


@inlined
def drive(phases: Records, moment: Moment, now: float, left: float, until: float) -> tuple[float, float]:
    """To the end of a leg, or only `until` then. Returns the time, and the driving that is still left."""
    while True:
        phase = phases[moment[1]]
        end, arrival = min(moment[0] + phase.end, until), now + left * phase.factor
        if arrival <= end:
            return arrival, 0.0
        now, left = end, left - (end - now) * phase.speed
        if end == until:
            return now, left
        moment = next_phase(phases, moment)

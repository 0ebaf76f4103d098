"""Why links leave a job out: because no plan can keep them, or because this plan lacks another job."""

import math
from collections import deque
from collections.abc import Callable, Collection, Iterable, Mapping
from typing import NamedTuple

import numpy as np

from hsats_par.evaluate.link_rules import link_in_words
from hsats_par.evaluate.links import links_by_job
from hsats_par.model.clock import DAY, show_time
from hsats_par.model.job import Job, Window
from hsats_par.model.link import Link
from hsats_par.model.problem import Problem, once_a_problem
from hsats_par.model.values import TIME_TOLERANCE
from hsats_par.replan.past import pasts

IMPOSSIBLE_LINK, LINKED_JOB = "impossible_link", "linked_job"
MOST_LINKS_NAMED = 3

Why = tuple[str, str]  # a reason for programs, and a sentence for people


class Need(NamedTuple):
    """The job is served only if the other is, and starts from `least` to `most` after it."""

    job: str
    other: str
    link: Link
    least: float
    most: float

    def __str__(self) -> str:
        return f"it {link_in_words(self.link, self.job)}"


@once_a_problem
def needs_by_other(problem: Problem) -> dict[str, list[Need]]:
    """Under the job that is needed. What is past needs nothing, and is there for all."""
    done, needs = {job for past in pasts(problem).values() for job in past.jobs}, dict[str, list[Need]]()
    slowest = max(staff.pace for staff in problem.staff)
    for link in problem.all_links:
        if link.needs != "neither" and done.isdisjoint((link.first, link.second)):
            # A gap counts from the end, which comes sooner or later with the pace.
            duration = problem.job_by_id[link.first].duration
            gap = duration * (link.rule == "after")
            least, most = link.least + gap * (problem.quickest - 1), link.most + gap * (slowest - 1)
            least = max(least, duration * problem.quickest) if link.by == "route" else least
            needs.setdefault(link.first, []).append(Need(link.second, link.first, link, least, most))
            if link.needs == "both":
                needs.setdefault(link.second, []).append(Need(link.first, link.second, link, -most, -least))
    return needs


def impossible_by_links(
    problem: Problem,
    alone: Callable[[Job], Why | None],
    span: Callable[[Job], Window],
    able: Callable[[Job], np.ndarray],
) -> dict[str, Why]:
    """Of the jobs that would be possible `alone`. Each sentence ends with the cause at the root of its chain.

    No start of a job lies outside its `span`, and no one serves it who is not `able`.
    """
    needs, jobs = needs_by_other(problem), problem.job_by_id
    involved = dict.fromkeys(job for own in needs.values() for need in own for job in (need.other, need.job))
    roots = {job: why[1] for job in involved if (why := alone(jobs[job]))}
    sentences: dict[str, str] = {}
    blamed = _spread(needs, roots, roots)
    for need in (need for own in needs.values() for need in own):
        if need.job not in roots and need.job not in blamed and (fault := _no_people(problem, need, able)):
            sentences[need.job] = f"{need}, but {fault}"
    blamed |= _spread(needs, sentences, {*roots, *blamed, *sentences})
    spans = {
        job: span(jobs[job])
        for job in involved
        if not any(job in each for each in (roots, blamed, sentences))
    }
    mistimed = _out_of_time(problem, spans)
    blamed |= _spread(needs, mistimed, {*roots, *blamed, *sentences, *mistimed})
    sentences |= mistimed
    roots |= sentences
    for job, (need, root) in blamed.items():
        without = f" without job {root!r}, which is impossible" * (root != need.other)
        sentences[job] = f"{need}, which cannot be served{without}: {roots[root]}"
    return {job: (IMPOSSIBLE_LINK, sentence) for job, sentence in sentences.items()}


def lacking_a_job(problem: Problem, unserved: Collection[str]) -> dict[str, Why]:
    """Jobs that need each other are left out as one, so none is the reason for another."""
    needs = {
        other: [need for need in own if need.job in unserved]
        for other, own in needs_by_other(problem).items()
        if other in unserved
    }
    bundle = _bundles(needs)
    outer = (need for own in needs.values() for need in own if bundle[need.job] != bundle[need.other])
    sentences = {need.job: f"{need}, which is not served" for need in outer}
    for job, (need, _) in _spread(needs, sentences, sentences).items():
        sentences[job] = f"{need}, which is not served"
    return {job: (LINKED_JOB, sentence) for job, sentence in sentences.items()}


def wanted_by_required(problem: Problem, unserved: Collection[str]) -> set[str]:
    """The jobs without which a required one stays unserved."""
    wants: dict[str, list[str]] = {}
    for need in (need for own in needs_by_other(problem).values() for need in own if need.job in unserved):
        wants.setdefault(need.job, []).append(need.other)
    wanted, open_jobs = set[str](), [job for job in wants if problem.job_by_id[job].required]
    while open_jobs:
        new = set(wants.get(open_jobs.pop(), ())) - wanted
        wanted |= new
        open_jobs += new
    return wanted


def ties_in_words(problem: Problem, job: Job, unserved: Collection[str]) -> str:
    """All that ties it to others in a plan, as a sentence; empty if nothing does."""
    ties = [f"needs {job.people} people at once"] * (job.people > 1)
    for link in links_by_job(problem).get(job.id, ()):
        if link.needs != "neither" or (link.first if job.id == link.second else link.second) not in unserved:
            ties.append(link_in_words(link, job.id))
    more = ["has further links"] * (len(ties) > MOST_LINKS_NAMED)
    return " and ".join(ties[:MOST_LINKS_NAMED] + more)


def _spread(
    needs: Mapping[str, list[Need]], roots: Iterable[str], known: Collection[str]
) -> dict[str, tuple[Need, str]]:
    """The jobs that need a root, each with its first step towards the nearest, and that root."""
    found: dict[str, tuple[Need, str]] = {}
    queue = deque((root, root) for root in roots)
    while queue:
        job, root = queue.popleft()
        for need in needs.get(job, ()):
            if need.job not in known and need.job not in found:
                found[need.job] = need, root
                queue.append((need.job, root))
    return found


def _bundles(needs: Mapping[str, list[Need]]) -> dict[str, int]:
    """A number for each job, which it shares with those that it needs and that need it."""
    if not (pairs := [(need.job, need.other) for own in needs.values() for need in own]):
        return {}
    from scipy.sparse import csr_array  # slow to import, and seldom needed
    from scipy.sparse.csgraph import connected_components

    numbers = {job: number for number, job in enumerate({job for pair in pairs for job in pair})}
    ends = np.array([[numbers[job] for job in pair] for pair in pairs], np.int32).T
    graph = csr_array((np.ones(len(pairs)), tuple(ends)), (len(numbers), len(numbers)))
    return dict(zip(numbers, connected_components(graph, connection="strong")[1], strict=True))


def _no_people(problem: Problem, need: Need, able: Callable[[Job], np.ndarray]) -> str | None:
    if need.link.by == "anyone":
        return None
    jobs = [problem.job_by_id[job] for job in (need.job, need.other)]
    one, other = ([problem.staff[index] for index in np.flatnonzero(able(job))] for job in jobs)
    if need.link.by == "different":
        counts = {each.person if each.count == 1 else each.id: each.count for each in (*one, *other)}
        there, needed = sum(count or math.inf for count in counts.values()), sum(job.people for job in jobs)
        return f"that takes {needed} people, and only {there} could serve either" if there < needed else None
    names = [{each.id if need.link.by == "route" else each.person for each in own} for own in (one, other)]
    return "no one could serve both" if names[0].isdisjoint(names[1]) else None


def _out_of_time(problem: Problem, spans: dict[str, Window]) -> dict[str, str]:
    """Narrows the span of each job by those of the jobs that it needs, until one has no start left."""
    needs, queue, sentences = needs_by_other(problem), deque(spans), dict[str, str]()
    while queue:
        if (other := queue.popleft()) in sentences:
            continue
        for need in needs.get(other, ()):
            if need.job not in spans or need.job in sentences:
                continue
            job, (first, last) = problem.job_by_id[need.job], spans[need.job]
            allowed = spans[other][0] + need.least, spans[other][1] + need.most
            narrowed = _in_windows(problem, job, max(first, allowed[0]), min(last, allowed[1]))
            if narrowed is None:
                sentences[job.id] = _mistiming(problem, need, allowed, (first, last))
                if need.link.needs == "both":  # it has the same cause, rather than this job for one
                    back = next(each for each in needs[job.id] if each.link is need.link)
                    allowed = first + back.least, last + back.most
                    sentences[other] = _mistiming(problem, back, allowed, spans[other])
                    break
            elif narrowed[0] > first + TIME_TOLERANCE or narrowed[1] < last - TIME_TOLERANCE:
                spans[job.id] = narrowed
                queue.append(job.id)
    return sentences


def _in_windows(problem: Problem, job: Job, first: float, last: float) -> Window | None:
    windows = ((-math.inf, math.inf),) if problem.days else job.start_windows
    cut = [(max(opens, first), min(closes, last)) for opens, closes in windows]
    cut = [(opens, closes) for opens, closes in cut if opens <= closes + 4 * TIME_TOLERANCE]
    return (cut[0][0], cut[-1][1]) if cut else None


def _mistiming(problem: Problem, need: Need, allowed: Window, own: Window) -> str:
    def show(moment: float) -> str:
        if not problem.days:
            return show_time(moment, problem.clock)
        day = max(
            problem.days[:1] + tuple(d for d in problem.days if (d - problem.days[0]).days * DAY <= moment)
        )
        return f"{show_time(moment - (day - problem.days[0]).days * DAY, problem.clock)} on {day}"

    if allowed[0] > own[1]:
        clash = f"no sooner than {show(allowed[0])}, but it must start by {show(own[1])}"
    elif allowed[1] < own[0]:
        clash = f"by {show(allowed[1])}, but it cannot start before {show(own[0])}"
    else:
        clash = "at a time that lies between the windows"
    return f"{need}, which means a start {clash}"

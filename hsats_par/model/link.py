"""A link between two jobs. One kind underlies all the columns that tie jobs together."""

import math
from collections.abc import Iterator, Mapping
from dataclasses import KW_ONLY, dataclass
from typing import Literal, get_args

from hsats_par.model.errors import InputError, suggestion
from hsats_par.model.job import Job
from hsats_par.model.values import number, settle, whole_number

# `route` is one person on one day, with the first job before the second.
By = Literal["anyone", "same", "different", "route"]
Needs = Literal["neither", "first", "both"]


class LinkError(InputError):
    """It knows its jobs, so that a reader can name their rows."""

    def __init__(self, message: str, *jobs: str) -> None:
        super().__init__(message)
        self.jobs = jobs


@dataclass(frozen=True)
class Link:
    """If both jobs are served, the second starts from `least` to `most` after the start of the first.

    With `needs="first"` the second is served only if the first is, and with `"both"` each only with the other.
    """

    first: str
    second: str
    _: KW_ONLY
    least: float = -math.inf
    most: float = math.inf
    by: By = "anyone"
    needs: Needs = "neither"
    rule: str = "link"  # the column that it comes from
    days: int = 0  # among several days, the second is at least so many dates after the first

    def __post_init__(self) -> None:
        owner = f"the link from job {self.first!r} to job {self.second!r}"
        settle(
            self,
            first=str(self.first),
            second=str(self.second),
            least=number(self.least, f"{owner}: least", no_limit=-math.inf),
            most=number(self.most, f"{owner}: most", no_limit=math.inf),
            days=whole_number(self.days, f"{owner}: days"),
        )
        for name, known in (("by", get_args(By)), ("needs", get_args(Needs))):
            if getattr(self, name) not in known:
                raise InputError(f"{owner}: {name} must be one of {', '.join(known)}")
        if self.least > self.most:
            raise LinkError(f"{owner}: least is above most", self.first, self.second)

    @property
    def is_timed(self) -> bool:
        """Whether one job can hold the other up, other than by being before it on a route."""
        return self.least > -math.inf or self.most < math.inf

    @property
    def is_simultaneous(self) -> bool:
        return self.least == self.most == 0 and self.rule != "after"


def links_of(job: Job, jobs: Mapping[str, Job]) -> Iterator[Link]:
    """Those that its own fields make. It is the second job of each."""

    def named(rule: str, other: str) -> Job:
        return known_job(other, jobs, f"job {job.id!r}: {rule}", job.id)

    if job.together_with is not None:
        other = named("together_with", job.together_with).id
        yield Link(other, job.id, least=0, most=0, by="different", needs="both", rule="together_with")
    for before in (named("after", each) for each in job.after):
        least, most = before.duration + job.min_gap, before.duration + job.max_gap
        yield Link(before.id, job.id, least=least, most=most, needs="first", rule="after")
    if job.same_person_as is not None:
        yield Link(named("same_person_as", job.same_person_as).id, job.id, by="same", rule="same_person_as")
    if job.picked_up_at is not None:
        other = named("picked_up_at", job.picked_up_at).id
        yield Link(other, job.id, by="route", needs="both", rule="picked_up_at")


def known_job(name: str, jobs: Mapping[str, Job], where: str, naming: str) -> Job:
    if name not in jobs:
        raise LinkError(f"{where} names {name!r}, which is not a job{suggestion(name, jobs)}", naming)
    if name == naming:
        raise LinkError(f"{where} names the job itself", naming)
    return jobs[name]

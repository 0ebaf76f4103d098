"""What a plan means for people, in words: the hours of their weeks, and the faces that customers see."""

from hsats_par.exports.customers import Continuity, continuity_of
from hsats_par.exports.shifts import weeks_worked
from hsats_par.model.plan import Plan
from hsats_par.model.problem import Problem


def people_in_words(problem: Problem, plan: Plan) -> list[str]:
    weeks: dict[str | None, list[str]] = {}
    for each in weeks_worked(problem, plan):
        weeks.setdefault(each.week, []).append(
            f"{each.person} {show_hours(each.hours)} of {show_hours(each.max_week_hours)}"
        )
    lines = [f"Hours in {week or 'the week'}: {', '.join(people)}" for week, people in weeks.items()]
    return lines + ([continuity_in_words(found)] if (found := continuity_of(problem, plan)) else [])


def continuity_in_words(found: Continuity) -> str:
    before = ", counting those of the earlier plan" * found.with_earlier
    if not found.customers[1:]:
        people = "one person" if found.most == 1 else f"{found.most} different people"
        return f"The one customer with several visits sees {people}{before}"
    who = f"The {len(found.customers):,} customers with several visits"
    if found.most == 1:
        return f"{who} each see one person{before}"
    return f"{who} see {found.mean:.1f} different people on average, and {found.most} at most{before}"


def show_hours(hours: float) -> str:
    return f"{round(hours, 2):g}"

"""How the search changes over the budget. It follows the problem's own costs, in any unit."""

from hsats_par.search.compiled import Record
from hsats_par.search.epoch_data import Epoch
from hsats_par.search.parameters import ROUTE_PRICES, Plus

# Salaries and drop costs change in steps, which take more heat than a detour does. These are shares of a step.
HOT_SALARY, COLD_SALARY, HOT_DROP = 0.05, 0.2, 0.2
HOT_FACE, COLD_FACE, LARGEST_FACE = 0.6, 1.2, 0.25  # likewise, of a continuity cost; its most, of a salary
SMALLEST = 0.4  # of 100 jobs, below which the first temperature falls no further
LARGEST_STEP = 8  # legs; any more heat would leave the routes in disorder
# From this share of the budget on, the plan is quenched to a part of `cold`.
FINISH, QUENCH = 0.9, 0.3
MENDING = 0.55  # of the budget: absence gets no cheaper from here on, or sooner if salaries are small
ROUTES_PRICED = 0.5  # of the budget: a scout's price of a route has then faded
THOROUGH = 250  # iterations a job, with fewer of which the search starts cooler
OVERRUN_FALL = 0.6  # of the rise of a fine
FIRM = 0.65  # of the budget: fines for overruns no longer fall
TIGHT_HOT, TIGHT_COLD = 4.0, 2.8  # times the usual temperatures, for routes that are as full as can be
MARKED_UP = 0.5  # of the budget: drop costs have then fallen to their true values


class Schedule:
    """Each method takes the `progress`."""

    def __init__(self, params: Plus, scales: Record, jobs: int, epoch: Epoch) -> None:
        head_start = params.head_start * (epoch.start is not None)  # a good plan need not be melted down
        leg, salary, drop = float(scales.leg), float(scales.salary), float(scales.drop)
        step = min(salary, LARGEST_STEP * leg) or salary
        face = min(float(scales.face), max(LARGEST_FACE * salary, LARGEST_STEP * leg))
        size = min(max(jobs / 100, SMALLEST), 10)
        # A large plan has a coarse shape too, which freezes early. A small one melts sooner.
        self._hot = params.hot * (leg + HOT_SALARY * step + HOT_DROP * drop + HOT_FACE * face) * size**0.4
        # The more jobs, the colder it must get before all parts of the plan are at their best together.
        self._cold = (
            params.cold
            * ((leg + COLD_SALARY * step + COLD_FACE * face) or HOT_DROP * drop)
            * max(size, 1) ** -0.8
        )
        if epoch.sharers:
            self._hot = max(self._hot * min(epoch.iterations / jobs / THOROUGH, 1.0) ** 0.5, self._cold)
        if head_start and self._hot:
            self._hot *= (self._cold / self._hot) ** head_start
        # Beyond 100 jobs a lenient chain is too seldom whole.
        self._leniency = params.leniency * min(100 / jobs, 1.0) ** 3 * (jobs <= 400)
        self._lenient_until = MENDING * salary / (salary + leg) * (1 - head_start) if salary else 0.0
        self._route_price = ROUTE_PRICES[epoch.scout] * leg
        self._markup = params.markup * (1 - head_start)

    def progress(self, spent: float) -> float:
        """From the share of the budget that is spent."""
        return spent

    def temperature(self, progress: float) -> float:
        quench = QUENCH ** max((progress - FINISH) / (1 - FINISH), 0.0)
        return quench * self._hot * (self._cold / self._hot) ** progress if self._hot else 0.0

    def leniency(self, progress: float) -> float:
        """How fast it gets cheaper to leave a required job out."""
        return self._leniency if progress < self._lenient_until else 0.0

    def overrun_fall(self, progress: float) -> float:
        """Fines that still swung in a cold plan would keep it from settling."""
        return OVERRUN_FALL if progress < FIRM else 0.0

    def route_price(self, progress: float) -> float:
        return self._route_price * max(1 - progress / ROUTES_PRICED, 0.0)

    def markup(self, progress: float) -> float:
        """On drop costs. A route that pays is easier to find by thinning out than by building up."""
        return 1 + self._markup * max(1 - progress / MARKED_UP, 0.0)


class ScheduleForFew(Schedule):
    """For the rest of the budget, once the search has dismissed all whom it could. Their `salary` counts as paid."""

    def __init__(
        self, params: Plus, scales: Record, jobs: int, epoch: Epoch, salary: float, begins: float
    ) -> None:
        super().__init__(params, scales, jobs, epoch)
        self._hot, self._cold = TIGHT_HOT * self._hot, TIGHT_COLD * self._cold
        self._salary, self._begins = salary, begins

    def progress(self, spent: float) -> float:
        return max(spent - self._begins, 0.0) / (1 - self._begins)

    def route_price(self, progress: float) -> float:
        return -self._salary

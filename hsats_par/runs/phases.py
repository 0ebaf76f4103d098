"""What a run does in which epoch: its draft, its scouts and its recombinations."""

from hsats_par.runs.setup import Setup
from hsats_par.search.parameters import ROUTE_PRICES


def cooling(setup: Setup, epoch: int) -> range:
    """The epochs, around this one, in which the search goes once from hot to cold."""
    scouts = [setup.scout_epochs * (scout + 1) for scout in range(len(ROUTE_PRICES))]
    ends = [0, setup.draft_epochs, *scouts, setup.epochs]
    return range(max(end for end in ends if end <= epoch), min(end for end in ends if end > epoch))


def is_scouting(setup: Setup, epoch: int) -> bool:
    return epoch < len(ROUTE_PRICES) * setup.scout_epochs


def recombination_epochs(setup: Setup) -> range:
    """Those that a recombination follows. The last is always one."""
    period = 0 if setup.share == "none" else setup.parameters.recombination_period
    if setup.one_plan and period:  # only in the end: a warm plan is about to be beaten in any case
        period = setup.epochs
    return range((setup.epochs - 1) % period, setup.epochs, period) if period else range(0)

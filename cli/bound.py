from typing import Annotated

from hsats_par.cli import options as o
from hsats_par.cli.progress import stoppable

EXAMPLE = "hsats-par bound results/latest --seconds 60"


def bound(
    folder: o.Folder,
    seconds: Annotated[
        float | None, o.option("Budget", "S", "Core-seconds for each distinct problem. Default: 30.")
    ] = None,
    *,
    machines: o.Machines,
) -> None:
    """Prove how much could still be saved on each run's plan."""
    import hsats_par.api as api
    from hsats_par.cli.printing import print_result

    with stoppable():
        result = api.bound(folder, seconds=seconds, **machines.arguments())
    print_result(result)

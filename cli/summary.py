from typing import Annotated

from hsats_par.cli import options as o
from hsats_par.cli.terminal import say

EXAMPLE = "hsats-par summary results/latest"


def summary(
    folders: o.Folders,
    plans: Annotated[
        bool, o.option(o.OUTPUT, None, "Show each best plan, also of many instances.", "--plans")
    ] = False,
) -> None:
    """Print a result folder's statistics and best plan again."""
    import hsats_par.api as api
    from hsats_par.cli.printing import print_result

    results = [api.open_result(folder) for folder in folders]
    for index, result in enumerate(results):
        if len(results) > 1:
            say(f"\n{folders[index]}" if index else str(folders[index]))
        print_result(result, all_plans=plans)

from hsats_par.cli import options as o
from hsats_par.cli.progress import watched

EXAMPLE = "hsats-par resume results/latest --workers 8"


def resume(folder: o.Folder, *, machines: o.Machines) -> None:
    """Finish a study that was stopped."""
    import hsats_par.api as api
    from hsats_par.cli.printing import print_paper_tables, print_result

    with watched() as on_progress:
        result = api.resume(folder, on_progress=on_progress, **machines.arguments())
    (print_paper_tables if result.manifest.paper_tables else print_result)(result)

from pathlib import Path
from typing import Annotated

from hsats_par.cli import options as o
from hsats_par.cli.terminal import note

EXAMPLE = "hsats-par report results/latest"


def report(
    folder: o.Folder,
    instance: Annotated[str | None, o.option(o.CHOICE, "NAME", "Show only this instance's plan.")] = None,
    to: Annotated[Path | None, o.option(o.OUTPUT, "FILE", "Default: DIR/report.html.")] = None,
    overwrite: o.Overwrite = False,
) -> None:
    """Write one HTML file with the maps, timelines and statistics. It opens offline."""
    import hsats_par.api as api

    note(f"Wrote {api.write_report(folder, to, instance=instance, overwrite=overwrite)}")

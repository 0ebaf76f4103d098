"""What a reader of a summary must know before drawing conclusions."""

from hsats_par.results.result import Result


def caveats(result: Result) -> list[str]:
    manifest, notes = result.manifest, []
    if not result.complete:
        done = f"{result.runs.num_rows} of {manifest.total_runs} runs are finished"
        notes.append(f"Incomplete: {done}. To go on: hsats-par resume {result.folder}")
    if any(setup.runs > 1 and setup.salary and setup.draw is None for setup in manifest.setups):
        notes.append(
            "Each run has its own skill draw: O.V. is partly the luckiest draw, and C.V. partly their spread."
        )
    if not all(setup.independent for setup in manifest.setups):
        notes.append("These runs shared plans (--share all), so they are not independent samples.")
    return notes

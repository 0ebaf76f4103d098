"""HiGHS on one thread."""

import highspy


def run(highs: highspy.Highs, **options: float | str) -> None:
    for name, value in {**options, "threads": 1}.items():
        highs.setOptionValue(name, value)
    if highs.run() == highspy.HighsStatus.kError:
        # The caller has used HiGHS with more threads, and its first solve fixes their number for the process.
        highs.setOptionValue("threads", 0)
        highs.run()

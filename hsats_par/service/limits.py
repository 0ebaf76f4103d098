"""What a request may ask of the service. docs/service.md states each of these."""

MOST_BODY_BYTES = 20_000_000
MOST_NESTING = 16
MOST_JOBS = 5_000
MOST_CELLS = 5_000_000  # of a table, whose records may each bring columns of their own
LONGEST_SEARCH_SECONDS = 300
WAITING_REQUESTS = 32  # in each lane
PLANS_KEPT = 200

HEAD_SECONDS = 5.0
BODY_SECONDS, SLOWEST_BYTES_A_SECOND = 3.0, 50_000

SECONDS_FOR_20_JOBS, LONGEST_DEFAULT_SECONDS = 0.15, 30.0


def default_seconds(jobs: int) -> float:
    """Of a search without a time limit. Even the longest ends before the usual clients give up, after 60 s."""
    return min(SECONDS_FOR_20_JOBS * (max(jobs, 10) / 20) ** 1.3, LONGEST_DEFAULT_SECONDS)

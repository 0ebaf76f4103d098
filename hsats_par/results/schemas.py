"""The columns of the result tables. docs/results.md says what each means."""

import pyarrow as pa

TEXT, WHOLE, REAL, FLAG = pa.string(), pa.int64(), pa.float64(), pa.bool_()
KEY = {"instance": TEXT, "skills": WHOLE, "algorithm": TEXT, "variant": TEXT}
# These end every table, so that folders can be told apart once they are joined.
SETTINGS = {
    "chains": WHOLE,
    "share": TEXT,
    "budget_iterations": WHOLE,
    "budget_seconds": REAL,
    "time_limit": REAL,
}
_VISITS = {
    "run": WHOLE,
    "route": WHOLE,
    "staff": TEXT,
    "position": WHOLE,
    "job": TEXT,
    **dict.fromkeys(("arrival", "start", "end"), REAL),
    "date": TEXT,
    "late": REAL,
    "shift": WHOLE,
    "visit_of": TEXT,
    "customer": TEXT,
}
OWN_COLUMNS = {
    "summary": {
        "runs": WHOLE,
        **dict.fromkeys(("best", "mean", "std", "cv", "median", "worst", "ci95_low", "ci95_high"), REAL),
        **dict.fromkeys(("mean_routes", "mean_seconds", "mean_required_unserved"), REAL),
        "independent": FLAG,
        "complete": FLAG,
        **dict.fromkeys(("best_known", "gap", "best_gap"), REAL),
        "best_known_routes": WHOLE,
    },
    "runs": {
        **dict.fromkeys(("run", "seed", "draw"), WHOLE),
        **dict.fromkeys(("cost", "distance", "travel_cost", "salary", "drop_cost"), REAL),
        **dict.fromkeys(("routes", "required_unserved", "iterations"), WHOLE),
        "seconds": REAL,
        "priority_unserved": WHOLE,
        "penalty": REAL,
        "broken_promises": WHOLE,
        "promised_unserved": WHOLE,
    },
    "visits": _VISITS,
    "routes": {
        "run": WHOLE,
        "route": WHOLE,
        "staff": TEXT,
        **dict.fromkeys(("leave", "finish", "length", "distance", "salary"), REAL),
        "date": TEXT,
        "shift": WHOLE,
    },
    "breaks": {
        "run": WHOLE,
        "route": WHOLE,
        "start": REAL,
        "end": REAL,
        "within_day": FLAG,
        "unavailable": FLAG,
    },
    "changes": {
        "run": WHOLE,
        **dict.fromkeys(("job", "change", "from_staff", "to_staff"), TEXT),
        **dict.fromkeys(("from_start", "to_start"), REAL),
        **dict.fromkeys(("from_date", "to_date"), TEXT),
    },
    "unserved": {"run": WHOLE, "job": TEXT, "required": FLAG, "reason": TEXT, "detail": TEXT},
    "trace": {
        **dict.fromkeys(("run", "chain", "epoch", "iterations"), WHOLE),
        "seconds": REAL,
        "best": REAL,
        "restarted": FLAG,
        "node": TEXT,
        **dict.fromkeys(("required_unserved", "elite_run", "elite_chain"), WHOLE),
    },
    "unfinished": _VISITS,
    "bounds": {
        "run": WHOLE,
        "lower_bound": REAL,
        "gap": REAL,
        "optimal": FLAG,
        "seconds": REAL,
        "cheaper_cost": REAL,
        "note": TEXT,
    },
    "cheaper": _VISITS,
}
BOUND_TABLES = ("bounds", "cheaper")  # they are there only after a bound
SCHEMAS = {table: pa.schema({**KEY, **columns, **SETTINGS}) for table, columns in OWN_COLUMNS.items()}

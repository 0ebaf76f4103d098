"""The sizes beyond which input is refused."""

from hsats_par.model.errors import InputError

TABLED_JOBS = "jobs with a travel table or roads"  # for which all pairs are held
LIMITS = {
    "jobs": 100_000,
    TABLED_JOBS: 10_000,
    "staff types": 1_100,
    "skills": 500,
    "runs": 100_000,
    "windows a job": 24,
    "breaks a day": 3,
    "rows of a roster": 20_000,
    "shifts a person": 400,
    "shifts a day": 4,
    "absences a person": 400,
    "absences in a shift": 6,
    "rush hours": 12,
    "load names": 20,
    "people a job": 6,
    "jobs in after": 50,
    "days": 31,
    "vehicles": 100_000,
}
MAX_FILE_BYTES = 200_000_000
MAX_MAP_BYTES = 2_000_000_000
MAX_DRAWN_SKILLS = 10
MAX_SLOWNESS = 10  # of a rush hour, and of a pace, which may also be so many times as quick
SHORTEST_BREAK_AFTER = 15
# Sums of larger values would lose the 1e-6 that times are compared with, or overflow.
MAX_MAGNITUDE = 1e12


def refuse_too_many(what: str, count: int, where: str) -> None:
    if count > LIMITS[what]:
        raise InputError(f"{where}: more {what} than the limit of {LIMITS[what]:,}")


def refuse_too_large(size: int, where: str) -> None:
    if size > MAX_FILE_BYTES:
        raise InputError(f"{where}: larger than the limit of {MAX_FILE_BYTES // 10**6} MB a file")

"""`manifest.json`: what was asked for, of what, with which code, and whether it is done."""

import platform
from dataclasses import asdict, dataclass, field, fields, replace
from importlib.metadata import version
from pathlib import Path
from typing import Any

import msgspec

from hsats_par.model.errors import InputError
from hsats_par.readers.reading import Reading
from hsats_par.runs.setup import Setup
from hsats_par.version import build

# A folder has the lowest format that can hold it. In each later one, a stored problem has fields that a reader
# of the one before would skip without a word.
FORMATS = (1, 2, 3)
MANIFEST = "manifest.json"
PACKAGES = ("numpy", "numba", "ray", "highspy", "pyarrow")


@dataclass(frozen=True)
class InputRecord:
    problem: str  # the hash of the problem as it was read, which also names its stored copy
    files: dict[str, str]  # the SHA-256 of each file
    jobs: int
    benchmark: bool
    cost_per_distance: float
    speed: float | None
    time_origin: str | None  # for clock times, the moment that minutes count from
    route_rules: bool = False
    best_known: float | None = None
    replanned: bool = False
    on_roads: bool = False
    places: tuple[str, ...] = ()  # hashes of where the files are, so that no later command writes over them
    reading: Reading | None = None
    priority_labels: dict[str, str] = field(default_factory=dict)  # they are no part of the stored problem
    # Where fewest vehicles come first: the cost that sees to that, and how many the best known plan has.
    vehicle_cost: float = 0.0
    best_known_routes: int | None = None
    links: bool = False
    stepwise: bool = False

    @property
    def marks(self) -> tuple[str, ...]:
        return (*self.places, *self.files.values())


@dataclass(frozen=True, kw_only=True)
class Manifest:
    format: int = 1
    program: str = "hsats-par"
    complete: bool = False
    created: str
    inputs: dict[str, InputRecord]
    setups: list[Setup]
    time_limit: float | None
    chains_fill_workers: bool = False
    paper_tables: list[int] = field(default_factory=list)  # if the study is `reproduce`'s
    parameters: dict[str, dict[str, Any]]  # all of them, by the label of the set-up
    # For the record; results do not depend on these.
    workers: int | None
    address: str | None
    versions: dict[str, str]
    resumed_by: list[str] = field(default_factory=list)  # other versions of hsats-par

    @property
    def is_of_another_solver(self) -> bool:
        """Whether `record_runs` wrote it."""
        return not self.parameters

    @property
    def total_runs(self) -> int:
        return sum(setup.runs for setup in self.setups)

    @property
    def input_marks(self) -> tuple[str, ...]:
        return tuple(mark for record in self.inputs.values() for mark in record.marks)

    def settings_of(self, setup: Setup) -> tuple[object, ...]:
        """In the order of the tables' settings columns."""
        return setup.chains, setup.share, setup.iterations, setup.seconds, self.time_limit

    def with_recorded_parameters(self) -> "Manifest":
        """A study is finished with the parameters that it began with, even if the defaults have changed."""

        def as_recorded(setup: Setup) -> Setup:
            today, recorded = asdict(setup.parameters), self.parameters.get(setup.label, {})
            former = {
                name: float(value) for name, value in recorded.items() if today.get(name, value) != value
            }
            return replace(setup, former_defaults=setup.former_defaults | former)

        return replace(self, setups=list(map(as_recorded, self.setups)))

    def differences(self, other: "Manifest") -> list[str]:
        """The names of the settings in which another study differs; none if it is this very study."""
        ours, theirs = self._essence(), other._essence()
        if ours["inputs"] != theirs["inputs"]:
            return ["inputs"]
        if len(self.setups) != len(other.setups):
            return ["algorithms or parameters"]
        return [name for name in ours if ours[name] != theirs[name]]

    def _essence(self) -> dict[str, object]:
        """What was asked for. Under a time limit, epochs and perhaps chains follow the workers instead."""
        columns = {each.name: [getattr(setup, each.name) for setup in self.setups] for each in fields(Setup)}
        return {
            "inputs": {name: record.problem for name, record in self.inputs.items()},
            **columns,
            "former_defaults": None,
            **dict.fromkeys(("draft_epochs", "scout_epochs", "one_plan")),
            "epochs": None if self.time_limit else columns["epochs"],
            "chains": None if self.chains_fill_workers else columns["chains"],
            "time limit": self.time_limit,
            "tables": self.paper_tables,
        }

    def encoded(self) -> bytes:
        return msgspec.json.format(msgspec.json.encode(self), indent=1) + b"\n"


def parameters_in_force(setups: list[Setup]) -> dict[str, dict[str, Any]]:
    return {setup.label: asdict(setup.parameters) for setup in setups}


def versions() -> dict[str, str]:
    return {
        "hsats-par": build(),
        "python": platform.python_version(),
        **{name: version(name) for name in PACKAGES},
    }


def read_manifest(folder: Path) -> Manifest:
    path = folder / MANIFEST
    try:
        content = msgspec.json.decode(path.read_bytes())
        if not isinstance(content, dict) or content.get("program") != "hsats-par":
            raise InputError(f"{folder} is not a result folder: its {MANIFEST} is not from hsats-par")
        if content.get("format") not in FORMATS:
            raise InputError(
                f"{path} has format {content.get('format')}, from a later hsats-par; upgrade to read it"
            )
        return msgspec.convert(content, Manifest)
    except FileNotFoundError:
        state = f"it has no {MANIFEST}" if folder.is_dir() else "it does not exist"
        raise InputError(f"{folder} is not a result folder: {state}") from None
    except OSError as error:
        raise InputError(f"{folder} is not a result folder that can be read: {error.strerror}") from None
    except msgspec.MsgspecError as error:
        raise InputError(f"{path} is damaged: {error}") from None

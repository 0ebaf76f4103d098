"""VROOM's format in outline, for /openapi.json. It is `readers/vroom` that reads and checks it."""

from typing import Annotated, Any, Literal

from msgspec import UNSET, Meta, Struct, UnsetType

from hsats_par.service.schema import Seconds

Whole = Annotated[int, Meta(ge=0, le=2**32 - 1)]
Id = Annotated[int, Meta(ge=0)]
Window = Annotated[list[Whole], Meta(min_length=2, max_length=2)]
Location = Annotated[list[float], Meta(min_length=2, description="[lon, lat]")]
Matrix = list[list[Whole]]


class VroomStop(Struct):
    id: Id
    description: str = ""
    location: Location | UnsetType = UNSET
    location_index: Whole | UnsetType = UNSET
    setup: Whole = 0
    service: Whole = 0
    setup_per_type: dict[str, Whole] | UnsetType = UNSET
    service_per_type: dict[str, Whole] | UnsetType = UNSET
    time_windows: list[Window] | UnsetType = UNSET


class VroomJob(VroomStop):
    delivery: list[Whole] | UnsetType = UNSET
    pickup: list[Whole] | UnsetType = UNSET
    skills: list[Whole] | UnsetType = UNSET
    priority: Annotated[int, Meta(ge=0, le=100)] = 0


class VroomShipment(Struct):
    pickup: VroomStop
    delivery: VroomStop
    amount: list[Whole] | UnsetType = UNSET
    skills: list[Whole] | UnsetType = UNSET
    priority: Annotated[int, Meta(ge=0, le=100)] = 0


class VroomBreak(Struct):
    id: Id
    description: str = ""
    time_windows: list[Window] | UnsetType = UNSET
    service: Whole = 0
    max_load: list[Whole] | UnsetType = UNSET


class VroomCosts(Struct):
    fixed: Whole = 0
    per_hour: Whole = 3600
    per_task_hour: Whole = 0
    per_km: Whole = 0


class VroomStep(Struct):
    type: Literal["start", "job", "pickup", "delivery", "break", "end"]
    id: Id | UnsetType = UNSET
    service_at: Whole | UnsetType = UNSET
    service_after: Whole | UnsetType = UNSET
    service_before: Whole | UnsetType = UNSET


class VroomVehicle(Struct):
    id: Id
    description: str = ""
    profile: str = "car"
    type: str = ""
    start: Location | UnsetType = UNSET
    start_index: Whole | UnsetType = UNSET
    end: Location | UnsetType = UNSET
    end_index: Whole | UnsetType = UNSET
    capacity: list[Whole] | UnsetType = UNSET
    skills: list[Whole] | UnsetType = UNSET
    time_window: Window | UnsetType = UNSET
    breaks: list[VroomBreak] | UnsetType = UNSET
    speed_factor: Annotated[float, Meta(gt=0, le=5)] = 1.0
    max_tasks: Whole | UnsetType = UNSET
    max_travel_time: Whole | UnsetType = UNSET
    max_distance: Whole | UnsetType = UNSET
    costs: VroomCosts | UnsetType = UNSET
    steps: list[VroomStep] | UnsetType = UNSET


class VroomMatrices(Struct):
    durations: Matrix | UnsetType = UNSET
    distances: Matrix | UnsetType = UNSET
    costs: Matrix | UnsetType = UNSET


class VroomOptions(Struct):
    l: Seconds | UnsetType = UNSET  # noqa: E741
    c: Annotated[bool, Meta(description="Plan mode")] = False
    g: Annotated[bool, Meta(description="Geometry")] = False


class VroomProblem(Struct):
    vehicles: Annotated[list[VroomVehicle], Meta(min_length=1)]
    jobs: list[VroomJob] | UnsetType = UNSET
    shipments: list[VroomShipment] | UnsetType = UNSET
    matrices: dict[str, VroomMatrices] | UnsetType = UNSET
    matrix: Matrix | UnsetType = UNSET
    options: VroomOptions | UnsetType = UNSET


class VroomSolution(Struct):
    code: Literal[0]
    summary: dict[str, Any]
    routes: list[dict[str, Any]]
    unassigned: list[dict[str, Any]]
    warnings: list[str] | UnsetType = UNSET

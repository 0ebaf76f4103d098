"""VROOM's option `g`, with the real OSRM."""

import json
from pathlib import Path

import pytest

import hsats_par
from hsats_par import InputError
from hsats_par.exports.vroom import vroom_solution_of
from hsats_par.exports.vroom_geometry import polyline
from hsats_par.exports.vroom_plan_mode import answer_in_plan_mode
from hsats_par.readers.options import ReadOptions
from hsats_par.roads.tables import router_for
from support.commands import cli
from support.maps import at, needs_osrm, osrm_routed

HOME, CUSTOMER = at(0, 3.5), at(0, 0.5)  # against a one-way street, which only those on foot may take
MATRICES = {name: {"durations": [[0, 100], [100, 0]]} for name in ("car", "foot-walking")}


def request(**top):
    """Each of two vehicles has a job of its own at the same place."""
    vehicles = [
        {"id": number, "profile": profile, "skills": [number], "start": HOME[::-1], "start_index": 0}
        | {"steps": [{"type": "job", "id": number}]}
        for number, profile in enumerate(MATRICES, 1)
    ]
    jobs = [
        {"id": each, "skills": [each], "location": CUSTOMER[::-1], "location_index": 1} for each in (1, 2)
    ]
    return json.loads(json.dumps({"jobs": jobs, "vehicles": vehicles, "options": {"g": True}} | top))


def decoded(text):
    numbers, value, shift = [], 0, 0
    for letter in text:
        value, shift = value | (ord(letter) - 63 & 31) << shift, shift + 5
        if ord(letter) < 95:
            numbers.append((~(value >> 1) if value & 1 else value >> 1) + sum(numbers[-2:-1]))
            value = shift = 0
    return [(lat / 1e5, lon / 1e5) for lat, lon in zip(numbers[::2], numbers[1::2], strict=True)]


def assert_each_takes_its_own_way(answer):
    car, walker = sorted(answer["routes"], key=lambda route: route["vehicle"])
    assert list(dict.fromkeys(decoded(walker["geometry"]))) == [HOME, at(0, 3), at(0, 2), at(0, 1), CUSTOMER]
    way = decoded(car["geometry"])
    assert (way[0], way[-1]) == (HOME, CUSTOMER)
    assert {at(0, 4), at(1, 2), at(0, 0)} <= set(way)
    # A block is 149 m wide and 222 m high.
    assert (walker["distance"], car["distance"]) == pytest.approx((3 * 149, 5 * 149 + 2 * 222), abs=3)
    assert answer["summary"]["distance"] == car["distance"] + walker["distance"]
    assert [step["distance"] for step in car["steps"]] == [0, car["distance"], car["distance"]]


def exported(*flags):
    done = cli("export", "out", "--format", "vroom", "--overwrite", *flags)
    assert done.code == 0, done.err
    return json.loads(Path("out/vroom.json").read_text()), done.err


def recorded(problem, **options):
    """The only plan there is, as a result folder."""
    Path("problem.json").write_text(json.dumps(problem))
    read, routes = hsats_par.read_problem("problem.json", **options), [("1", ["1"]), ("2", ["2"])]
    hsats_par.record_runs(read, [routes], out="out")
    return hsats_par.check(read, routes)


def test_a_polyline_is_as_in_googles_example():
    points = [(38.5, -120.2), (40.7, -120.95), (43.252, -126.453)]
    assert polyline(points) == "_p~iF~ps|U_ulLnnqC_mqNvxq`@"
    assert decoded(polyline(points)) == points


@needs_osrm
@pytest.mark.parametrize("top", [{}, {"matrices": MATRICES}], ids=["on roads", "own durations"])
def test_plan_mode_draws_each_vehicle_by_its_profile(town, top):
    answer = answer_in_plan_mode(request(**top), ReadOptions(roads=town))
    assert_each_takes_its_own_way(answer)
    assert (answer["summary"]["duration"] == 200) == bool(top)


@needs_osrm
def test_a_break_is_no_stop_and_has_its_share_of_the_distance(town):
    problem = request(matrices=MATRICES)
    walker = problem["vehicles"][1]
    walker["breaks"] = [{"id": 1, "time_windows": [[25, 25]]}]
    walker["steps"].insert(0, {"type": "break", "id": 1})
    route = answer_in_plan_mode(problem, ReadOptions(roads=town))["routes"][1]
    assert [step["distance"] for step in route["steps"]] == pytest.approx([0, 112, 447, 447], abs=2)


@needs_osrm
@pytest.mark.parametrize(
    ("location", "message"),
    [({}, r"job 1: .* needs its \[lon, lat\]"), ({"location": list(CUSTOMER)}, "job 1: .* swapped")],
)
def test_a_place_that_cannot_be_drawn_is_named(town, location, message):
    problem = request(matrices=MATRICES)
    del problem["jobs"][0]["location"]
    problem["jobs"][0] |= location
    with pytest.raises(InputError, match=message):
        answer_in_plan_mode(problem, ReadOptions(roads=town))


@needs_osrm
def test_a_plan_made_on_roads_is_drawn_from_its_folder_and_in_memory(town):
    plan = recorded(request(), roads=town)
    assert_each_takes_its_own_way(exported()[0])
    assert_each_takes_its_own_way(json.loads(vroom_solution_of(plan)))


@needs_osrm
def test_with_its_own_durations_export_needs_the_roads(town):
    problem = request(matrices=MATRICES)
    recorded(problem)
    answer, notes = exported()
    assert "geometry" not in answer["routes"][0]
    assert "give export --roads" in notes
    route = exported("--roads", town, "--profile", "foot")[0]["routes"][0]
    assert route["distance"] == pytest.approx(447, abs=2)
    assert decoded(route["geometry"])[1] == at(0, 3)
    assert "are for --format vroom" in cli("export", "out", "--roads", town).err


@needs_osrm
@pytest.mark.slow
def test_a_server_gives_what_the_map_file_does_which_is_osrms_own_polyline(town):
    problem = request()
    del problem["vehicles"][1]
    with osrm_routed(town) as url:
        (route,) = answer_in_plan_mode(problem, ReadOptions(roads=url))["routes"]
        Path("problem.json").write_text(json.dumps(problem))
        hsats_par.solve("problem.json", roads=url, iterations=20, workers=1, out="out")
    assert (
        decoded(exported()[0]["routes"][0]["geometry"]) == decoded(route["geometry"])[:-1]
    )  # with no server
    assert [route] == answer_in_plan_mode(problem, ReadOptions(roads=town))["routes"]
    router, _ = router_for(str(town), "car")
    reply = router.ask("Route", [HOME, CUSTOMER, CUSTOMER], overview="full", continue_straight=False)
    assert route["geometry"] == reply["routes"][0]["geometry"]

import math

import pytest

from hsats_par import InputError, check, read_problem
from support.problems import brute_force
from support.published import file_of, written

ACROSS, DIAGONAL = math.hypot(11, 4), math.hypot(8, 8)
OPTIMA = {
    "CVRP": 10 + (10 + ACROSS + 13),
    "VRPTW": 10 + (10 + ACROSS + 13),
    "MDVRPTW": 5 + ACROSS + DIAGONAL,
    "PCVRPTW": 20 + 7,
    "HFVRP": (10 + 26) + (30 + 1.5 * 20),
}


@pytest.mark.parametrize("kind", OPTIMA)
def test_each_kind_has_the_optimum_worked_out_by_hand(kind):
    assert brute_force(read_problem(file_of(kind), classic=True)) == (0, 0, 0, pytest.approx(OPTIMA[kind]))


def test_equal_vehicles_are_one_type_and_allowed_clients_need_no_skills():
    problem = read_problem(file_of("SDVRPTW"))
    assert [(staff.count, staff.max_duration) for staff in problem.staff] == [(2, 52), (1, 52)]
    assert [job.assigned_to for job in problem.jobs] == ["type 1", "type 2", "type 2"]
    assert not problem.skills


def test_without_the_flag_a_vrptw_file_is_the_papers_problem():
    problem = read_problem(file_of("VRPTW"))
    assert problem.skills
    assert not problem.has_route_rules


@pytest.mark.parametrize(
    ("rounding", "leg"), [("none", ACROSS), ("dimacs", 11.7), ("exact", 11.705), ("round", 12)]
)
def test_each_leg_is_rounded(rounding, leg):
    plan = check(read_problem(file_of("CVRP"), round=rounding), [("vehicle", ["3", "4"])])
    assert plan.distance == pytest.approx(23 + leg, abs=1e-9)


@pytest.mark.parametrize(
    ("kind", "old", "new", "message"),
    [
        ("CVRP", "3 4\n4 4\n", "3 4\n", "line 11: the DEMAND_SECTION has 3 rows, but DIMENSION is 4"),
        ("HFVRP", "2 3000", "3 3000", "line 21: there is no vehicle 3; VEHICLES is 2"),
        ("CVRP", "TYPE : CVRP", "TYPE : PDPTW", "line 2: the TYPE is PDPTW"),
        (
            "CVRP",
            "DEPOT_SECTION",
            "BACKHAUL_SECTION\n2 1\nDEPOT_SECTION",
            "line 16: a BACKHAUL_SECTION .* lost",
        ),
        ("CVRP", "CAPACITY : 8", "DISTANCE : 8", "line 5: DISTANCE is not part of this model"),
        ("SDVRPTW", "2 3 4\n3 2", "2 3 9\n3 2", r"line \d+: there is no node 9"),
        ("MDVRPTW", "1 1\n2 2", "1 1\n2 3", r"line \d+: node 3 is not a depot"),
        ("HFVRP", "1 1000", "1 -5", "line 20: VEHICLES_FIXED_COST is negative"),
        (
            "VRPTW",
            "DEPOT_SECTION",
            "PRIZE_SECTION\n1 0\n2 1\n3 1\n4 1\nDEPOT_SECTION",
            "line 23: .*give --classic",
        ),
    ],
)
def test_a_fault_is_named_with_its_line(kind, old, new, message):
    with pytest.raises(InputError, match=f"small.vrp, {message}"):
        read_problem(file_of(kind, old, new))


ROWS = "0,0,0,0,0,500,0\n1,3,4,8,0,100,10\n2,6,8,9,0,200,10\n"
HEADER = "id,x,y,demand,ready,due,service\n"
DEGREES = "0,48.11,11.52,0,480,1020,0\n1,48.21,11.52,1,540,600,30\n2,48.01,11.52,1,575,700,30\n"


@pytest.mark.parametrize("marker", ["999,0,0,0,0,0,0", "999", "-1", "3,0,0,0,0,500,0"])
def test_a_row_that_marks_the_end_is_no_job(marker):
    assert [job.id for job in read_problem(written("a.csv", f"{HEADER}{ROWS}{marker}\n")).jobs] == ["1", "2"]


@pytest.mark.parametrize("names", ["vehicle_capacity,num_vehicles", "Capacity,Vehicles", "Q,K"])
def test_named_fleet_columns_count_under_classic(names):
    file = written("a.csv", f"{HEADER[:-1]},{names}\n" + ROWS.replace("\n", ",10,2\n"))
    (vehicle,) = read_problem(file, classic=True).staff
    assert (vehicle.capacity, vehicle.count) == ({"": 10}, 2)
    assert read_problem(file).jobs == read_problem(written("b.csv", HEADER + ROWS)).jobs


def test_other_named_columns_are_refused_by_name():
    with pytest.raises(InputError, match="columns pickup, delivery would be lost"):
        read_problem(written("a.csv", f"{HEADER[:-1]},pickup,delivery\n" + ROWS.replace("\n", ",1,2\n")))


@pytest.mark.parametrize(("weights", "leg"), [("EXACT_2D", ACROSS), ("FLOOR_2D\nSCALE : 10", 11.7)])
def test_the_weights_of_lkh(weights, leg):
    problem = read_problem(file_of("VRPTW", "EUC_2D", weights), classic=True)
    assert check(problem, [("vehicle", ["3", "4"])]).distance == pytest.approx(23 + leg, abs=1e-9)


@pytest.mark.parametrize("names", ["lat,lon", "Latitude,Longitude", "lng,lat"])
def test_degrees_are_read_by_their_header(names):
    rows = [row.split(",") for row in DEGREES.splitlines()]
    if names.startswith("lng"):
        rows = [[row[0], row[2], row[1], *row[3:]] for row in rows]
    text = HEADER.replace("x,y", names) + "".join(",".join(row) + "\n" for row in rows)
    problem = read_problem(written("a.csv", text), skills=0)
    assert check(problem, [("any", ["1"])]).distance == pytest.approx(2 * 11.12, abs=0.01)


@pytest.mark.parametrize("header", [HEADER, ""])
def test_degrees_as_x_and_y_are_refused(header):
    with pytest.raises(InputError, match=r"a.csv, line \d: the coordinates look like degrees"):
        read_problem(written("a.csv", header + DEGREES))

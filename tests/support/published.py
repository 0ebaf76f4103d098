"""Small invented files in the layouts of published problems. The depot is at the origin."""

from pathlib import Path

POINTS = "NODE_COORD_SECTION\n1 0 0\n2 3 4\n3 6 8\n4 -5 12\n"
DEMANDS = "DEMAND_SECTION\n1 0\n2 4\n3 4\n4 4\n"
WINDOWS = "TIME_WINDOW_SECTION\n1 0 200\n2 0 200\n3 0 200\n4 0 200\n"
ONE_DEPOT = "DEPOT_SECTION\n1\n-1\n"

KINDS = {
    "CVRP": f"CAPACITY : 8\n{POINTS}{DEMANDS}{ONE_DEPOT}",
    "VRPTW": f"VEHICLES : 2\nCAPACITY : 8\nSERVICE_TIME : 10\n{POINTS}{DEMANDS}{WINDOWS}{ONE_DEPOT}",
    "SDVRPTW": "VEHICLES : 3\nVEHICLES_MAX_DURATION : 52\nSERVICE_TIME : 10\n"
    f"{POINTS}{DEMANDS}{WINDOWS}CAPACITY_SECTION\n1 12\n2 12\n3 12\n"
    "VEHICLES_ALLOWED_CLIENTS_SECTION\n1 2\n2 3 4\n3 2\n",
    "MDVRPTW": "VEHICLES : 2\nCAPACITY : 8\n"
    f"{POINTS}DEMAND_SECTION\n1 0\n2 0\n3 4\n4 4\n{WINDOWS}"
    "VEHICLES_DEPOT_SECTION\n1 1\n2 2\nDEPOT_SECTION\n1\n2\n",
    "PCVRPTW": f"VEHICLES : 2\nCAPACITY : 8\n{POINTS}{DEMANDS}{WINDOWS}"
    f"PRIZE_SECTION\n1 0\n2 15\n3 15\n4 7\n{ONE_DEPOT}",
    "HFVRP": f"VEHICLES : 2\n{POINTS}{DEMANDS}CAPACITY_SECTION\n1 4\n2 8\n"
    f"VEHICLES_FIXED_COST_SECTION\n1 1000\n2 3000\nVEHICLES_UNIT_DISTANCE_COST_SECTION\n1 100\n2 150\n{ONE_DEPOT}",
}


def text_of(kind):
    return f"NAME : small\nTYPE : {kind}\nDIMENSION : 4\nEDGE_WEIGHT_TYPE : EUC_2D\n{KINDS[kind]}EOF\n"


def written(name, text):
    Path(name).parent.mkdir(exist_ok=True)
    Path(name).write_text(text)
    return name


def file_of(kind, old="", new=""):
    assert old in text_of(kind)
    return written("small.vrp", text_of(kind).replace(old, new) if old else text_of(kind))

"""A day with every kind of link, on a line so that its times can be checked by hand."""

import csv
from pathlib import Path

import hsats_par
from support.problems import write_tables

JOBS = """\
id,x,y,earliest,latest,duration,people,together_with,after,min_gap,max_gap,same_person_as,picked_up_at,demand,pickup,late_cost,max_late,wait_cost
depot,0,0,,,,,,,,,,,,,,,
lift,10,0,09:00,09:30,30,2,,,,,,,2,,,,
store,5,0,,,5,,,,,,,,,,,,
plaster,20,0,09:00,09:25,20,,,,,,,store,3,,60,45,
paint,30,0,10:00,,10,,,plaster,30,120,,,,1,,,6
roof,40,0,11:00,,10,,,,,,plaster,,,,,,
cellar,40,0,,,10,,roof,,,,,,,,,,
"""
STAFF = "id,start,end,capacity\nAnn,08:00,16:00,4\nBen,08:00,16:00,4\nCy,08:00,16:00,4\n"
# Ann: lift 09:00, plaster 09:40 to 10:00 (15 minutes late), roof 11:00. Ben: lift, paint 10:30, cellar 11:00.
ROUTES = [("Ann", ["store", "lift", "plaster", "roof"]), ("Ben", ["lift", "paint", "cellar"])]


def linked_plan(routes=ROUTES, jobs=JOBS, staff=STAFF, **options):
    """Its tables are in the folder `day`."""
    plan = hsats_par.check(hsats_par.read_problem(write_tables("day", jobs, staff), **options), routes)
    assert plan.violations == ()
    return plan


def rows_of(path):
    with Path(path).open(encoding="utf-8-sig", newline="") as file:
        return list(csv.DictReader(file))


def write_rows(path, rows):
    with Path(path).open("w", encoding="utf-8", newline="") as file:
        writer = csv.DictWriter(file, list(rows[0]))
        writer.writeheader()
        writer.writerows(rows)
    return path

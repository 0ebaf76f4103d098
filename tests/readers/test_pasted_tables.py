import pytest

from hsats_par import read_problem

TABLES = {
    "jobs": "id,skills,assigned_to\ndepot,,\nJob 1,first aid,Ann Lee\n",
    "staff": "id,skills,cost\nAnn Lee,first aid,1200\n",
    "travel": "from,to,time\ndepot,Job 1,5\nJob 1,depot,7\n",
}


def assert_reads_the_same(folder, changed, text):
    for name, table in (TABLES | {changed: text}).items():
        (folder / f"{name}.csv").write_text(table, encoding="utf-8")
    problem = read_problem(folder)
    assert [(job.id, job.skills, job.assigned_to) for job in problem.jobs] == [
        ("Job 1", {"first aid"}, "Ann Lee")
    ]
    assert [(staff.id, staff.skills, staff.cost) for staff in problem.staff] == [
        ("Ann Lee", {"first aid"}, 1200)
    ]


@pytest.mark.parametrize("table", TABLES)
def test_a_code_fence_is_not_a_row(tmp_path, table):
    assert_reads_the_same(tmp_path, table, f"```csv\n{TABLES[table]}```\n")


@pytest.mark.parametrize("space", ["\u00a0", "\u202f"])
@pytest.mark.parametrize("table", TABLES)
def test_a_no_break_space_is_a_space(tmp_path, table, space):
    assert_reads_the_same(tmp_path, table, TABLES[table].replace("1200", "1 200").replace(" ", space))

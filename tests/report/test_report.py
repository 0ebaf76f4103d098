"""The report in a real browser."""

import re
import shutil
from dataclasses import replace
from types import SimpleNamespace

import pytest
from playwright.sync_api import sync_playwright

import hsats_par
from support import roster_day
from support.commands import cli, wait_until
from support.linked_day import JOBS, ROUTES, linked_plan
from support.maps import at, needs_osrm
from support.problems import random_problem, write_tables

pytestmark = pytest.mark.slow
CHROMIUM = next(filter(None, map(shutil.which, ("chromium", "chromium-browser", "google-chrome"))), None)
MARKUP = "</script><img src=x onerror=alert(1)><b>%{x}&amp;"
DRAWN_ROUTES = """() => [...document.querySelectorAll('[data-kind=map] .scatterlayer .trace')]
    .filter(trace => trace.__data__[0].trace.meta === 'route' && trace.querySelector('path.js-line')).length"""
MARK_A_LINK = """() => [...document.querySelectorAll('[data-kind=timeline] .scatterlayer .trace')]
    .find(trace => trace.__data__[0].trace.meta === 'links').querySelector('.point').classList.add('chosen')"""


@pytest.fixture(scope="module")
def browser():
    if CHROMIUM is None:
        pytest.skip("Chromium is not installed, so the report is not tested in a browser")
    with sync_playwright() as playwright:
        quiet = ["--disable-background-networking", "--disable-quic", "--host-resolver-rules=MAP * ~NOTFOUND"]
        yield playwright.chromium.launch(executable_path=CHROMIUM, args=quiet)


@pytest.fixture
def show(browser):
    """Opens a result's report; afterwards, there must have been no error and no request."""
    page, seen = browser.new_page(), SimpleNamespace(errors=[], requests=[])
    page.on(
        "console", lambda message: message.type in ("error", "warning") and seen.errors.append(message.text)
    )
    page.on("pageerror", lambda error: seen.errors.append(str(error)))
    page.on("dialog", lambda dialog: (seen.errors.append("a script ran"), dialog.dismiss()))
    page.on("request", lambda request: seen.requests.append(request.url))

    def opened(result):
        assert cli("report", result.folder).code == 0
        page.goto((result.folder / "report.html").as_uri())
        page.wait_for_selector("[data-kind=cost] .main-svg")
        return page

    yield opened
    assert (seen.errors, len(seen.requests)) == ([], 1)
    page.close()


def hover_text(page, selector):
    point = page.locator(selector).first
    point.scroll_into_view_if_needed()
    box = point.bounding_box()
    page.mouse.move(box["x"] + box["width"] / 2, box["y"] + box["height"] / 2)
    return page.locator(f"{selector.split()[0]} .hovertext").text_content()


def test_a_planners_day(show, solved_day):
    page, plan = show(solved_day), solved_day.best
    assert page.evaluate(DRAWN_ROUTES) == page.locator(".timetable").count() == len(plan.routes)
    assert re.search(
        r"\d\d:\d\d to \d\d:\d\d.*address: ", hover_text(page, "[data-kind=map] .scatterlayer .point")
    )
    assert "12:00" in page.locator("[data-kind=timeline] .xtick").all_text_contents()
    assert f"{plan.cost:,.2f}" in page.inner_text(".tiles")
    pages = len(re.findall(rb"/Type\s*/Page\b", page.pdf()))
    page.locator(".timetable summary").first.click()
    assert (pages > len(plan.routes), len(re.findall(rb"/Type\s*/Page\b", page.pdf()))) == (True, 1)


def test_a_day_leads_with_what_needs_a_decision_and_fits_a_phone(show):
    jobs = (
        "Order No,x,y,latest,duration,skills,Street,Status\ndepot,0,0,,,,,\nfar,9,9,08:01,30,,4 Mill Lane,\n"
    )
    jobs += "b,2,1,10:00,30,,,\na,1,1,08:30,30,,,\nc,5,5,,30,,,Cancelled\n"
    staff = "id,cost,start,end\nIda,10,08:00,16:00\nJon,99,08:00,16:00\n"
    page = show(hsats_par.solve(write_tables("day", jobs, staff).absolute(), iterations=200))
    assert re.search(
        r"far, 4 Mill Lane\s+Impossible: no qualified person can arrive", page.inner_text(".unserved")
    )
    assert page.inner_text(".not-needed") == "Jon"
    assert page.locator("[data-kind=map] .textpoint").all_text_contents() == ["2", "1", "far"]
    page.set_viewport_size({"width": 375, "height": 700})
    page.evaluate("document.querySelectorAll('details').forEach(each => each.open = true)")
    wait_until(lambda: page.evaluate("document.documentElement.scrollWidth <= 375"), seconds=30)
    text = page.inner_text("body")
    assert "Row 6 (c) is left out" in text
    assert not re.search(
        r"\b(runs?|chains?|draw|instance|hsats-plus|convergence|iterations?)\b|/jobs", text, re.I
    )


def test_markup_is_shown_literally(show):
    jobs = f"id,x,y,duration,skills,<i>note\ndepot,0,0,,,\n{MARKUP},1,1,5,,<u>x\n2{MARKUP},2,2,5,<s>,\n"
    page = show(hsats_par.solve(write_tables("<em>day", jobs, f"id,cost\n{MARKUP},0\n"), iterations=10))
    label = hover_text(page, "[data-kind=map] .scatterlayer .point")
    assert label.startswith(MARKUP)
    assert "<i>note: <u>x" in label
    assert MARKUP in page.locator("[data-kind=map] .legendtext").all_text_contents()
    assert MARKUP in page.inner_text(".unserved")
    assert page.locator("img, em, i, u, s").count() == 0


def test_links_and_lateness(show):
    routes = [(staff, [job.replace("lift", "<b>lift%{x}") for job in jobs]) for staff, jobs in ROUTES]
    plan = linked_plan(routes, JOBS.replace("lift", "<b>lift%{x}"))
    page = show(hsats_par.record_runs("day", [plan], algorithm="by hand"))
    legend = page.locator("[data-kind=timeline] .legendtext").all_text_contents()
    assert {"Crew", "Start together", "One after the other", "Same person", "Late"} < {*legend}
    assert page.locator("[data-kind=timeline] .textpoint").all_text_contents() == ["+15 min"]
    assert page.inner_text(".late tbody").split() == ["plaster", "Ann", "09:25", "09:40", "15", "min"]
    page.evaluate(MARK_A_LINK)
    assert hover_text(page, "[data-kind=timeline] .chosen") == "Crew<b>lift%{x}: Ann and Ben"
    page.locator(".timetable summary").last.click()
    assert "Waits for: plaster (Ann, ends 10:00" in page.inner_text(".timetable[open]")


def test_rosters_on_a_phone(show):
    jobs = [replace(job, customer=MARKUP) if job.customer else job for job in roster_day.JOBS]
    day = roster_day.roster_day(jobs=jobs, rush_hours=[(450, 600, 1.5)], timezone="Europe/Oslo")
    page = show(hsats_par.record_runs(day, [roster_day.ROUTES], algorithm="by hand"))
    legend = page.locator("[data-kind=timeline] .legendtext").all_text_contents()
    assert {"Between shifts", "Unavailable", "Rush hour"} < {*legend}
    assert (page.evaluate(DRAWN_ROUTES), page.locator(".timetable").count()) == (3, 2)
    assert page.inner_text(".hours tbody").split() == ["Ann", "4.1", "20"]
    assert page.locator(".continuity td").all_inner_texts() == [MARKUP, "3", "2", "Ann, Ben"]
    assert "Times are those of Europe/Oslo" in page.inner_text("body")
    page.set_viewport_size({"width": 375, "height": 700})
    wait_until(lambda: page.evaluate("document.documentElement.scrollWidth <= 375"), seconds=30)


@pytest.mark.parametrize("width", [1400, 800])
def test_the_roster_is_not_cut_off(show, width):
    staff = "id,cost,count\nHeating and ventilation engineers of the northern district,1234567,2\n"
    plan = linked_plan(
        [(staff.split("\n")[1].split(",")[0], ["a"])] * 2, "id,x,y,people\ndepot,0,0,\na,1,1,2\n", staff
    )
    page = show(hsats_par.record_runs("day", [plan], algorithm="by hand"))
    page.set_viewport_size({"width": width, "height": 700})
    assert page.locator(".roster").evaluate("table => table.offsetWidth <= table.parentElement.clientWidth")
    assert page.locator(".roster td").all_inner_texts()[1:3] == ["2", "1"]  # two people, one job


def test_a_study(show):
    result = hsats_par.solve(
        ["R101", "C101"], algorithm=["hsats", "ls"], runs=3, iterations=240, params={"restart_every": 1}
    )
    page = show(result)
    assert "4,905.07" in page.inner_text("#study")
    assert page.locator("[data-kind=spread] path.box").count() == 4
    page.locator(".plan > summary").last.click()
    wait_until(
        lambda: page.evaluate("document.querySelectorAll('[data-kind=convergence] .main-svg').length > 3"),
        seconds=30,
    )
    solutions = [result.solution(name) for name in ("R101", "C101")]
    assert page.evaluate(DRAWN_ROUTES) == sum(len(solution.plan.routes) for solution in solutions)
    restarts = sum(result.rows_of("trace", solutions[0].setup, solutions[0].run)["restarted"].to_pylist())
    assert len(hsats_par.Figures(result, "R101").convergence().data[-1].x) == restarts > 0


def test_without_coordinates_or_anyone_to_send(show):
    folder = write_tables("day", "id,skills\na,gas\n", travel="from,to,time\ndepot,a,1\n")
    assert "There is no map" in show(hsats_par.solve(folder, iterations=4)).inner_text("body")


def test_a_thousand_jobs_fit_in_a_mail():
    result = hsats_par.solve(random_problem(2, jobs=1000, types=12), iterations=4, workers=1)
    assert hsats_par.write_report(result).stat().st_size < 10**7


@needs_osrm
@pytest.mark.usefixtures("own_map_cache")
def test_routes_follow_the_roads_over_the_streets(show, town):
    spots = {"depot": at(2, 2), "a": at(0, 0.5), "b": at(4, 3.5)}
    jobs = "id,lat,lon\n" + "".join(f"{name},{lat},{lon}\n" for name, (lat, lon) in spots.items())
    page = show(hsats_par.solve(write_tables("day", jobs), roads=town, iterations=100, out="out"))
    assert page.evaluate(DRAWN_ROUTES) == 1
    assert page.evaluate(DRAWN_ROUTES.replace("'route'", "'streets'")) == 1
    assert "OpenStreetMap contributors" in page.locator("[data-kind=map]").text_content()

import pytest

from hsats_par import InputError, read_problem
from hsats_par.roads.addresses import AddressBook, AddressError
from hsats_par.roads.map_file import MapFile
from hsats_par.roads.streets import streets_of
from support.commands import cli
from support.maps import at, needs_osrm
from support.problems import write_tables

pytestmark = pytest.mark.usefixtures("own_map_cache")


@pytest.fixture
def book(town):
    return AddressBook(streets_of(MapFile.at(str(town))))


@pytest.mark.parametrize(
    ("spot", "spellings"),
    [
        (
            (0.1, 1),
            [
                "4 Rue de l'Église",
                "4, RUE DE L EGLISE",
                "r. de l\N{RIGHT SINGLE QUOTATION MARK}eglise 4, 70001",
                "4 rue Eglise",
                "Flat 2, 4 Rue de l'Eglise",
            ],
        ),
        ((0.1, 1.5), ["4bis rue de l'Église", "4 BIS Rue de l'Église 70001", "Rue de l'Église, 4 bis"]),
        (
            (1.1, 2),
            [
                "7-9 Avenue Saint-Laurent",
                "7 av. St Laurent",
                "9 Ave St-Laurent",
                "7 - 9 avenue saint laurent",
            ],
        ),
        (
            (2.1, 3),
            [
                "Hauptstraße 12a",
                "Hauptstr. 12 A, 70001",
                "HAUPTSTRASSE 12a",
                "Haupt Str 12a",
                "Hauptstraße Nr. 12a",
            ],
        ),
        ((3.1, 0.5), ["1 Bd Albert 1er", "1 boulevard Albert Ier", "Blvd Albert I 1"]),
        ((4.1, 1), ["3 Mill Rd, 70001", "3 mill road 70001"]),
        ((20.1, 1), ["3 Mill Road, 70999", "3 Mill Road, Far Isle", "3 Mill Rd far isle"]),
    ],
)
def test_an_address_is_found_however_it_is_spelt(book, spot, spellings):
    for spelling in spellings:
        match = book.find(spelling)
        assert (match.location, match.doubt) == (pytest.approx(at(*spot), abs=1e-6), ""), spelling


@pytest.mark.parametrize("text", ["99 Hauptstraße", "Hauptstraße", "Hauptstraße, 70001"])
def test_a_street_without_that_number_takes_a_point_on_it(book, text):
    match = book.find(text)
    assert match.location[0] == pytest.approx(at(2, 0)[0], abs=1e-5)
    assert "a point on the street is taken" in match.doubt


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("3 Mill Road", "could be 3 Mill Road near 70001 .*; or 3 Mill Road near 70999"),
        ("8 Mill Road", "could be a point on Mill Road"),
        ("12 Haubtstraße", "not on the map; the nearest names are 'Hauptstraße'"),
        ("3 Mill Road Extension", "not on the map"),
        ("3 Old Mill Road", "not on the map"),
        ("7 Rue Saint-Laurent", "not on the map; the nearest names are 'Avenue Saint-Laurent'"),
        ("Hauptstraße 12a, 10115", "does not know '10115'"),
    ],
)
def test_nothing_is_guessed(book, text, message):
    with pytest.raises(AddressError, match=message):
        book.find(text)


@needs_osrm
@pytest.mark.parametrize(
    "jobs",
    [
        "id,Address\ndepot,1 Bd Albert 1er\na,Hauptstr. 12a\n",
        "id,Straße,Hausnummer,PLZ\ndepot,Bd Albert 1er,1,\na,Hauptstraße,12a,70001\n",
        "id,lat,lon,address\ndepot,48.004,9.004,not looked up\na,,,Hauptstr. 12a\n",
    ],
)
def test_addresses_stand_in_for_coordinates(town, jobs):
    folder = write_tables("day", jobs, "id,address\nann,4 rue de l'Eglise\nbob,\n")
    problem = read_problem(folder, roads=town)
    assert problem.jobs[0].location == pytest.approx(at(2.1, 3))
    assert [staff.home for staff in problem.staff] == [pytest.approx(at(0.1, 1)), None]
    assert "12a Hauptstraße" in cli("inspect", folder, "--roads", town).out


@needs_osrm
def test_each_bad_address_is_told_by_its_row(town):
    folder = write_tables("day", "id,address\ndepot,Hauptstraße 12a\na,3 Mill Road\nb,Nowhere Lane\nc,\n")
    with pytest.raises(
        InputError, match=r"(?s)3 errors.*row 3, column address.*row 4, column address.*row 5"
    ):
        read_problem(folder, roads=town)
    with pytest.raises(InputError, match="give a map file: --roads"):
        read_problem(folder)

import os
from collections import Counter

import pytest
from hypothesis import HealthCheck, settings

settings.register_profile(
    "seeded", derandomize=True, deadline=None, database=None, suppress_health_check=list(HealthCheck)
)
settings.load_profile("seeded")
os.environ.pop("RAY_ADDRESS", None)
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(items):
    cases = Counter()
    for item in items:
        if marker := item.get_closest_marker("quick_every"):
            if cases[item.path, item.originalname] % marker.args[0]:
                item.add_marker(pytest.mark.slow)
            cases[item.path, item.originalname] += 1


@pytest.fixture(autouse=True)
def _in_a_scratch_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.fixture(scope="session")
def example_day(tmp_path_factory):
    from hsats_par.exports.example_day import write_example_day

    return write_example_day(tmp_path_factory.mktemp("example") / "day").parent


@pytest.fixture(scope="session")
def solved_day(example_day, tmp_path_factory):
    import hsats_par

    return hsats_par.solve(example_day, iterations=8000, out=tmp_path_factory.mktemp("solved") / "day")


@pytest.fixture(scope="session")
def town(tmp_path_factory):
    from support.maps import write_town

    return write_town(tmp_path_factory.mktemp("map") / "town.osm.pbf")


@pytest.fixture
def own_map_cache(tmp_path, monkeypatch):
    """The kernels stay where they are."""
    from hsats_par.search.cache import cache_folder

    cache_folder()
    monkeypatch.setenv("HSATS_PAR_CACHE", str(tmp_path / "cache"))
    return tmp_path / "cache"

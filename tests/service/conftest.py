import pytest

from support.service import serving


@pytest.fixture(scope="session")
def service():
    flags = "--workers 1 --queue 2 --lazy --allow-host plans.test --allow-origin https://office.test"
    with serving(*flags.split()) as running:
        yield running
        assert "Traceback" not in running.log.read_text()

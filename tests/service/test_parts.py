"""What needs no running service."""

import json
import socket
import sys

import pytest
import yaml
from hypothesis import given, settings
from hypothesis import strategies as st

from hsats_par.service import limits, schema
from hsats_par.service.settings import Access
from hsats_par.service.wording import in_the_requests_words
from support.commands import ROOT, cli


@pytest.mark.parametrize("host", ["0.0.0.0", "::", "", "192.0.2.1", "plans.test", "localhost.test"])
def test_no_other_host_than_loopback_without_a_token(host, monkeypatch):
    monkeypatch.setenv("HSATS_PAR_TOKEN", " ")
    monkeypatch.setattr("hsats_par.service.server.serve", lambda *_: pytest.fail("it would listen"))
    done = cli("serve", "--host", host)
    assert (done.code, "HSATS_PAR_TOKEN" in done.err) == (2, True)
    assert Access(host=host, token="secret").token == "secret"


@pytest.mark.parametrize(
    "flags",
    ["--port 70000", "--queue -1", "--workers 0", "--allow-origin *", "--allow-host a/b", "--traffic 2"],
)
def test_a_bad_flag_is_named(flags):
    done = cli("serve", "--port", 0, *flags.split())
    assert (done.code, flags.split()[0] in done.err) == (2, True)


def test_a_port_that_is_taken():
    with socket.create_server(("127.0.0.1", 0)) as taken:
        done = cli("serve", "--port", taken.getsockname()[1])
    assert (done.code, "already in use" in done.err) == (2, True)


def test_without_the_extra_it_says_how_to_install_it(monkeypatch):
    monkeypatch.setitem(sys.modules, "uvicorn", None)
    done = cli("serve", "--port", 0)
    assert (done.code, 'pip install ".[serve]"' in done.err) == (1, True)


def depth_of(value):
    inner = value.values() if isinstance(value, dict) else value
    return 1 + max(map(depth_of, inner), default=0) if isinstance(value, dict | list) else 0


TEXT = st.text('[]{}"\\é', max_size=5)


@settings(max_examples=60)
@given(
    st.recursive(TEXT, lambda inner: st.lists(inner) | st.dictionaries(TEXT, inner), max_leaves=8),
    st.integers(1, 9),
)
def test_nesting_is_followed_through_texts_and_across_pieces(value, size):
    from hsats_par.service.bodies import Nesting

    text, nesting = json.dumps(value).encode(), Nesting()
    assert max(nesting.deepest_in(text[at : at + size]) for at in range(0, len(text), size)) == depth_of(
        value
    )


def test_messages_name_fields_and_leave_the_users_text():
    text = "the jobs table, row 3: Ann's 'x --speed' needs --late-cost"
    assert in_the_requests_words(text) == "jobs[1]: Ann's 'x --speed' needs options.late_cost"


def test_the_default_time_grows_with_the_size():
    times = list(map(limits.default_seconds, (10, 20, 100, 1000, 5000)))
    assert times == sorted(set(times)) and times[1] < 0.3 and times[-1] < 60


def test_the_page_names_every_option():
    page = (ROOT / "docs" / "service.md").read_text()
    assert [name for name in schema.PlanOptions.__struct_fields__ if f"`{name}`" not in page] == []


def test_the_launch_file_gives_a_token_and_reaches_the_port():
    job, service = yaml.safe_load_all((ROOT / "cluster/service.yaml").read_text())
    cluster, (_, *arguments) = job["spec"]["rayClusterSpec"], job["spec"]["entrypoint"].split()
    head = cluster["headGroupSpec"]["template"]
    _, study = yaml.safe_load_all((ROOT / "cluster/rayjob.yaml").read_text())
    assert all(cluster[key] == study["spec"]["rayClusterSpec"][key] for key in ("rayVersion", "authOptions"))
    assert head["spec"]["containers"][0]["env"][0]["name"] == "HSATS_PAR_TOKEN"
    assert service["spec"]["selector"] == head["metadata"]["labels"]
    assert arguments[arguments.index("--port") + 1] == str(service["spec"]["ports"][0]["port"])
    assert cli(*arguments, "--help").code == 0

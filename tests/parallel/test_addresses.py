"""Addresses where no cluster is. No Ray is started."""

import socket
import threading
import time
from contextlib import contextmanager
from http.server import BaseHTTPRequestHandler, HTTPServer

import pytest

from hsats_par.parallel.joining import _knock
from support.clusters import free_port
from support.commands import cli


@pytest.fixture
def leftover(tmp_path, monkeypatch):
    """The file in which `ray start` leaves its address. Whatever Ray runs on this machine is hidden."""
    path = tmp_path / "ray_current_cluster"
    monkeypatch.setattr("ray._private.utils.get_ray_address_file", lambda _: str(path))
    monkeypatch.setattr("ray._private.services.find_gcs_addresses", frozenset)
    monkeypatch.setattr("ray.init", lambda **_: pytest.fail("Ray was asked to join"))
    return path


@contextmanager
def answering(*pieces):
    def answer():
        with server.accept()[0] as connection:
            connection.recv(100)
            for piece in pieces:
                connection.sendall(piece)
                time.sleep(0.05)

    with socket.create_server(("127.0.0.1", 0)) as server:
        threading.Thread(target=answer, daemon=True).start()
        yield f"127.0.0.1:{server.getsockname()[1]}"


def test_a_port_where_something_else_listens():
    with HTTPServer(("127.0.0.1", 0), BaseHTTPRequestHandler) as server:
        threading.Thread(target=server.handle_request, daemon=True).start()
        done = cli("solve", "--address", f"127.0.0.1:{server.server_port}")
    assert (done.code, "not Ray's head" in done.err) == (1, True)


def test_an_unreachable_address():
    done = cli("solve", "--address", f"127.0.0.1:{free_port()}")
    assert (done.code, "Cannot reach the Ray cluster" in done.err) == (1, True)


def test_a_head_whose_answer_comes_in_pieces():
    with answering(bytes(2), b"\x00\x04") as address:
        _knock(address)


def test_auto_with_the_address_of_a_dead_cluster(leftover):
    leftover.write_text(address := f"127.0.0.1:{free_port()}")
    done = cli("solve", "--address", "auto")
    assert (done.code, f"Cannot reach the Ray cluster at {address}" in done.err) == (1, True)


@pytest.mark.parametrize("variable", ["", "auto", "local"])
def test_auto_with_no_cluster(leftover, monkeypatch, variable):
    monkeypatch.setenv("RAY_ADDRESS", variable)
    done = cli("solve", "--address", "auto")
    assert (done.code, "Found no Ray cluster" in done.err) == (1, True)

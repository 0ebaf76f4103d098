"""The address of a Ray cluster."""

from urllib.parse import urlsplit

from hsats_par.model.errors import InputError


def host_and_port(address: str) -> tuple[str, int]:
    try:
        parts = urlsplit(address if "://" in address else f"//{address}")
        host, port = parts.hostname, parts.port
    except ValueError:
        host = port = None
    if not host or not port or parts.scheme not in ("", "ray"):
        raise InputError(
            f"the Ray address (--address or RAY_ADDRESS) must be HOST:PORT or auto, not {address!r}"
        )
    return host, port

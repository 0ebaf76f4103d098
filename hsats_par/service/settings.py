"""How the service was started."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from ipaddress import ip_address
from urllib.parse import urlsplit

from hsats_par.model.errors import InputError
from hsats_par.model.values import settle
from hsats_par.service.limits import WAITING_REQUESTS

TOKEN_VARIABLE = "HSATS_PAR_TOKEN"


@dataclass(frozen=True, kw_only=True)
class Access:
    """Where the service listens, and whom it lets in."""

    host: str = "127.0.0.1"
    port: int = 3000
    token: str | None = field(default=None, repr=False)
    allow_host: Sequence[str] = ()
    allow_origin: Sequence[str] = ()

    def __post_init__(self) -> None:
        settle(self, token=(self.token or "").strip() or None)
        if not 0 <= self.port <= 65535:
            raise InputError(f"--port must be from 0 to 65535, not {self.port}")
        if not (self.token or is_loopback(self.host)):
            raise InputError(
                f"--host {self.host} lets other machines in, so it needs a token: set {TOKEN_VARIABLE} to a "
                "secret, such as from `openssl rand -hex 32`"
            )
        for name in self.allow_host:
            if not host_name(name) or "*" in name:
                raise InputError(f"--allow-host takes a name such as plans.example.org, not {name!r}")
        settle(self, allow_host=tuple(map(host_name, self.allow_host)))
        settle(self, allow_origin=tuple(each.lower().removesuffix("/") for each in self.allow_origin))
        for origin in self.allow_origin:
            scheme, _, host = origin.partition("://")
            if not (scheme and host_name(host)) or "*" in origin:
                raise InputError(
                    f"--allow-origin takes an origin such as https://example.org, not {origin!r}"
                )


@dataclass(frozen=True, kw_only=True)
class Work:
    """What the worker processes are told."""

    workers: int | None = None
    address: str | None = None
    queue: int = WAITING_REQUESTS
    lazy: bool = False
    roads: str | None = None
    profile: str | None = None
    traffic: float | None = None

    def __post_init__(self) -> None:
        if self.queue < 0:
            raise InputError(f"--queue must be 0 or more, not {self.queue}")
        for name in ("profile", "traffic"):
            if getattr(self, name) is not None and not self.roads:
                raise InputError(f"--{name} needs --roads")


def is_loopback(host: str) -> bool:
    """No name but localhost is looked up, since its address could change."""
    try:
        return ip_address(host).is_loopback
    except ValueError:
        return host.lower() == "localhost"


def host_name(header: str) -> str:
    """Without the port. Empty if it is anything more than a name and a port."""
    try:
        parts = urlsplit(f"//{header}")
    except ValueError:
        return ""
    return (parts.hostname or "") if parts.netloc == header and "@" not in header else ""

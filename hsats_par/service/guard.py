"""Keeps out strangers, and the web pages that the browser of a user of this machine has open."""

from collections.abc import Callable
from hmac import compare_digest

from starlette.datastructures import Headers
from starlette.middleware.cors import CORSMiddleware
from starlette.types import ASGIApp, Receive, Scope, Send

from hsats_par.service.answers import RefusalError
from hsats_par.service.responses import response_of
from hsats_par.service.settings import Access, host_name, is_loopback

OPEN_PATHS = ("/health",)  # a load balancer's probe has no token


def guarded(app: ASGIApp, access: Access) -> ASGIApp:
    """A browser asks what it may send before it sends the token, and must be able to read a 401."""
    for_browsers = CORSMiddleware(
        _Guard(app, access, _refuse_without_token),
        allow_origins=access.allow_origin,
        allow_methods=("GET", "POST", "DELETE"),
        allow_headers=("Authorization", "Content-Type", "X-Requested-With"),
        expose_headers=("Location", "Retry-After"),
    )
    return _Guard(for_browsers, access, _refuse_foreigners)


def _refuse_foreigners(access: Access, path: str, headers: Headers) -> None:
    host, origin = headers.get("host", "").lower(), headers.get("origin")
    name = host_name(host)
    # Any web page can have its own name point at loopback. Elsewhere the token stops it.
    if is_loopback(access.host) and not (is_loopback(name) or name in access.allow_host):
        raise RefusalError(403, f"the Host {host!r:.100} is not this machine; see --allow-host")
    if origin is not None and origin.lower() not in (f"http://{host}", *access.allow_origin):
        raise RefusalError(403, f"the Origin {origin!r:.100} is not allowed; see --allow-origin")


def _refuse_without_token(access: Access, path: str, headers: Headers) -> None:
    if access.token is None or path in OPEN_PATHS:
        return
    given = headers.get("authorization", "").encode("latin-1").strip()
    bare = given[7:].strip() if given[:7].lower() == b"bearer " else given
    if not compare_digest(bare, access.token.encode(errors="surrogateescape")):
        raise RefusalError(401, "the header Authorization must hold the service's token")


class _Guard:
    def __init__(self, app: ASGIApp, access: Access, refuse: Callable[[Access, str, Headers], None]) -> None:
        self._app, self._access, self._refuse = app, access, refuse

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        try:
            self._refuse(self._access, scope["path"], Headers(scope=scope))
        except RefusalError as refusal:
            await response_of(refusal.answer)(scope, receive, send)
        else:
            await self._app(scope, receive, send)

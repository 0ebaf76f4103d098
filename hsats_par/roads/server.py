"""The user's own OSRM server: tables in tiles, with bounded patience."""

import base64
import http.client
import ipaddress
import json
import logging
import re
import time
import urllib.error
import urllib.request
from collections.abc import Sequence
from contextlib import suppress
from datetime import date
from itertools import product
from typing import Any
from urllib.parse import unquote, urlsplit

import numpy as np

from hsats_par.model.errors import InputError, SolveError
from hsats_par.model.values import Point
from hsats_par.roads.router import Matrices, NoRoadNearby, matrices_of, shape_of

log = logging.getLogger(__name__)

TILE = 100  # OSRM's default limit is on sources times destinations: this, squared
WAYPOINTS = 25
TRIES, TIMEOUT_SECONDS, FIRST_WAIT_SECONDS, LONGEST_WAIT_SECONDS = 5, 20.0, 0.5, 15.0
SILENCES = 2  # tries that time out
LARGEST_REPLY = 20_000_000
PATHS = {"car": "driving", "bicycle": "cycling", "foot": "walking"}


class _TooBig(Exception):
    pass


class _NoRedirects(urllib.request.HTTPRedirectHandler):
    """A redirect would send the customers' places to a host that was never named."""

    def redirect_request(self, *_: Any) -> None:
        return None


class Server:
    def __init__(self, url: str, profile: str) -> None:
        try:
            parts = urlsplit(url)
            if (
                parts.scheme not in ("http", "https")
                or not parts.hostname
                or parts.port == 0
                or re.search(r"\s", url)
            ):
                raise ValueError
        except ValueError:
            raise InputError("--roads: a server's URL looks like http://HOST:5000") from None
        # No password or key goes into a message.
        self.label = f"{parts.scheme}://{parts.netloc.rpartition('@')[2]}{parts.path.rstrip('/')}"
        self.key = f"{self.label} {profile} {date.today()}"  # its map may change
        self._path, self._query, self._headers = PATHS[profile], parts.query, {"User-Agent": "hsats-par"}
        if parts.username:
            secret = f"{unquote(parts.username)}:{unquote(parts.password or '')}".encode()
            self._headers["Authorization"] = f"Basic {base64.b64encode(secret).decode()}"
        proxies = urllib.request.ProxyHandler({} if _is_this_machine(parts.hostname) else None)
        self._opener = urllib.request.build_opener(proxies, _NoRedirects)

    def table(self, points: Sequence[Point]) -> Matrices:
        size = min(TILE, len(points))
        while True:
            try:
                return self._in_tiles(points, size)
            except _TooBig:
                if not (size := size // 2):
                    raise SolveError(f"{self.label} refuses even the smallest table as too large") from None

    def shape(self, points: Sequence[Point]) -> list[Point]:
        options = "overview=full&geometries=geojson&continue_straight=false"
        pieces = (points[first : first + WAYPOINTS + 1] for first in range(0, len(points) - 1, WAYPOINTS))
        try:
            return [point for piece in pieces for point in shape_of(self._ask("route", piece, options))]
        except (_TooBig, NoRoadNearby, LookupError, TypeError, ValueError):
            raise SolveError(f"{self.label} gives no shape for a route") from None

    def _in_tiles(self, points: Sequence[Point], size: int) -> Matrices:
        count = len(points)
        whole = Matrices(np.empty((count, count)), np.empty((count, count)), np.empty(count))
        blocks = [range(count)[first : first + size] for first in range(0, count, size)]
        if len(blocks) > 1:
            log.info(
                f"Asking {self.label} for the travel between {count:,} places, in {len(blocks) ** 2:,} requests"
            )
        for rows, columns in product(blocks, repeat=2):
            tile = self._tile(points, rows, columns)
            whole.seconds[np.ix_(rows, columns)], whole.metres[np.ix_(rows, columns)] = tile[:2]
            whole.snapped[rows] = tile.snapped
        return whole

    def _tile(self, points: Sequence[Point], rows: range, columns: range) -> Matrices:
        sent = list(dict.fromkeys([*rows, *columns]))
        sources, destinations = (";".join(str(sent.index(each)) for each in edge) for edge in (rows, columns))
        options = f"annotations=duration,distance&sources={sources}&destinations={destinations}"
        try:
            # OSRM wants two points at least.
            tile = matrices_of(
                self._ask("table", [points[each] for each in sent] * (1 + (len(sent) == 1)), options)
            )
            if (tile.seconds.shape, tile.metres.shape, tile.snapped.shape) != (
                (len(rows), len(columns)),
            ) * 2 + ((len(rows),),):
                raise ValueError
            if (tile.seconds < 0).any() or np.isinf(tile.seconds).any():
                raise ValueError
        except NoRoadNearby as error:
            raise NoRoadNearby(sent[min(error.args[0], len(sent) - 1)]) from None
        except (LookupError, TypeError, ValueError):
            raise SolveError(
                f"{self.label} sent no whole table of durations and distances; it needs OSRM 5.18 or later"
            ) from None
        return tile

    def _ask(self, service: str, points: Sequence[Point], options: str) -> Any:
        coordinates = ";".join(f"{lon:.6f},{lat:.6f}" for lat, lon in points)
        query = "&".join(filter(None, (options, "generate_hints=false", self._query)))
        request = urllib.request.Request(
            f"{self.label}/{service}/v1/{self._path}/{coordinates}?{query}", headers=self._headers
        )
        silences = 0
        for tries in range(1, TRIES + 1):
            wait = FIRST_WAIT_SECONDS * 2 ** (tries - 1)
            try:
                status, retry_after, reply = self._exchange(request)
            except (OSError, http.client.HTTPException) as error:
                reason = getattr(error, "reason", error)
                silences += isinstance(reason, TimeoutError | ConnectionRefusedError)
                cause = f"does not answer ({getattr(reason, 'strerror', None) or reason})"
            else:
                if isinstance(reply, dict) and reply.get("code") == "Ok":
                    return reply
                cause = self._passing_trouble(status, reply)
                wait = float(retry_after) if retry_after.isdecimal() else wait
            if tries == TRIES or silences == SILENCES:
                break
            time.sleep(min(wait, LONGEST_WAIT_SECONDS))
        raise SolveError(f"The OSRM server {self.label} {cause}, after {tries} tries")

    def _exchange(self, request: urllib.request.Request) -> tuple[int, str, Any]:
        """The reply is None if it is no JSON."""
        deadline, content = time.monotonic() + 3 * TIMEOUT_SECONDS, b""
        try:
            response = self._opener.open(request, timeout=TIMEOUT_SECONDS)
        except urllib.error.HTTPError as error:
            response = error
        with response:
            while len(content) < LARGEST_REPLY and (piece := response.read1(1 << 20)):
                content += piece
                if time.monotonic() > deadline:
                    raise TimeoutError("timed out")
        with suppress(ValueError, RecursionError):
            return response.status, response.headers.get("Retry-After", ""), json.loads(content)
        return response.status, response.headers.get("Retry-After", ""), None

    def _passing_trouble(self, status: int, reply: Any) -> str:
        """What may be over at the next try. Anything else is raised."""
        code, message = (
            str(reply.get(key, ""))[:200] if isinstance(reply, dict) else "" for key in ("code", "message")
        )
        if code == "TooBig" or status in (413, 414, 431):
            raise _TooBig
        if code == "NoSegment" and (index := re.search(r"\d+", message)):
            raise NoRoadNearby(int(index[0]))
        if status == 429 or (not code and re.search("rate|too many|limit", message, re.IGNORECASE)):
            return "limits the rate of requests"
        if status >= 500:
            return f"has a fault of its own (HTTP {status})"
        if code:
            cause = f"refuses the request ({code}{f': {message}' * bool(message)})"
        elif status in (401, 403):
            cause = f"refuses access (HTTP {status}); put the user and password, or the key, into the URL"
        elif 300 <= status < 400:
            cause = f"redirects elsewhere (HTTP {status}), which is not followed; give the final URL"
        else:
            cause = (
                f"does not answer as OSRM does (HTTP {status}{', not JSON' * (reply is None)}); check the URL"
            )
        raise SolveError(f"The server {self.label} {cause}")


def _is_this_machine(host: str) -> bool:
    with suppress(ValueError):
        return ipaddress.ip_address(host).is_loopback
    return host == "localhost"

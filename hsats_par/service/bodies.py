"""Takes a request's body in, piece by piece, and refuses it as soon as it is past a limit."""

import asyncio
from itertools import accumulate

from fastapi import Request
from starlette.requests import ClientDisconnect

from hsats_par.service.answers import RefusalError
from hsats_par.service.limits import BODY_SECONDS, MOST_BODY_BYTES, MOST_NESTING, SLOWEST_BYTES_A_SECOND

STEPS = {ord("["): 1, ord("{"): 1, ord("]"): -1, ord("}"): -1}
NO_STRUCTURE = bytes(set(range(256)) - {*STEPS, ord('"')})


class Nesting:
    """Follows the depth of JSON without parsing it, which would keep this process from answering others."""

    def __init__(self) -> None:
        self._depth, self._in_text, self._escape = 0, False, b""

    def deepest_in(self, piece: bytes) -> int:
        piece = (self._escape + piece).replace(b"\\\\", b"").replace(b'\\"', b"")
        self._escape = b"\\" if piece.endswith(b"\\") else b""
        parts = piece.translate(None, NO_STRUCTURE).split(b'"')
        brackets = b"".join(parts[self._in_text :: 2])
        depths = list(accumulate(map(STEPS.__getitem__, brackets), initial=self._depth))
        self._depth, self._in_text = depths[-1], self._in_text != (len(parts) % 2 == 0)
        return max(depths)


async def body_of(request: Request) -> bytes:
    if request.headers.get("content-type", "").partition(";")[0].strip().lower() != "application/json":
        raise RefusalError(400, "the header Content-Type must be application/json")
    if request.headers.get("content-encoding", "identity").lower() != "identity":
        raise RefusalError(400, "the header Content-Encoding is not supported; send the body as it is")
    _refuse_too_large(int(request.headers.get("content-length", 0)))
    pieces, size, nesting = [], 0, Nesting()
    now = asyncio.get_running_loop().time
    started = now()
    try:
        async with asyncio.timeout(BODY_SECONDS) as patience:
            async for piece in request.stream():
                _refuse_too_large(size := size + len(piece))
                if nesting.deepest_in(piece) > MOST_NESTING:
                    raise RefusalError(
                        400, f"the body is nested deeper than the limit of {MOST_NESTING} levels"
                    )
                pieces.append(piece)
                patience.reschedule(min(now(), started + size / SLOWEST_BYTES_A_SECOND) + BODY_SECONDS)
    except TimeoutError:
        slowest = f"{SLOWEST_BYTES_A_SECOND // 1000} kB a second"
        raise RefusalError(
            408, f"the body stalled for {BODY_SECONDS:g} s, or came at under {slowest}"
        ) from None
    except ClientDisconnect:
        raise RefusalError(400, "the body was cut short") from None
    return b"".join(pieces)


def _refuse_too_large(size: int) -> None:
    if size > MOST_BODY_BYTES:
        raise RefusalError(413, f"the body is larger than the limit of {MOST_BODY_BYTES // 10**6} MB")

"""What the service and its worker processes tell each other: a small head, and a body that is passed on unread."""

import struct
from enum import StrEnum

import msgspec

SIZES = struct.Struct("!II")


class Kind(StrEnum):
    # To a worker:
    ORDER = "order"
    CANCEL = "cancel"
    LOAD = "load"  # the rarer kernels, which are now compiled
    # From it:
    READY = "ready"
    UNFIT = "unfit"  # it cannot start
    WARM = "warm"
    PROGRESS = "progress"
    ANSWER = "answer"


class Head(msgspec.Struct):
    kind: Kind
    order: int = 0
    door: str = ""
    status: int = 0
    rank: list[float] | None = None
    places: int = 0  # how many orders of a lane it takes at once


def packed(head: Head, body: bytes = b"") -> list[bytes]:
    first = msgspec.msgpack.encode(head)
    return [SIZES.pack(len(first), len(body)) + first, body] if body else [SIZES.pack(len(first), 0) + first]


def head_of(data: bytes) -> Head:
    return msgspec.msgpack.decode(data, type=Head)

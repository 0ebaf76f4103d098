"""Files that appear whole or not at all, and the encoding of the private ones."""

import io
import os
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import IO, Any, TypeVar

import msgspec
import numpy as np

Stored = TypeVar("Stored")
TEMPORARY = ".hsats-par-tmp"


@contextmanager
def atomically(path: Path) -> Iterator[IO[bytes]]:
    temporary = path.with_name(f".{path.name}.{os.getpid()}{TEMPORARY}")
    try:
        with temporary.open("wb") as file:
            yield file
            file.flush()
            os.fsync(file.fileno())
        temporary.replace(path)
    finally:
        temporary.unlink(missing_ok=True)


def write_atomically(path: Path, content: bytes) -> None:
    with atomically(path) as file:
        file.write(content)


def packed(value: object) -> bytes:
    """MessagePack, which unlike a pickle runs no code when it is read."""
    return msgspec.msgpack.encode(value, enc_hook=array_to_bytes)


def unpacked(content: bytes, kind: type[Stored]) -> Stored:
    return msgspec.msgpack.decode(content, type=kind, dec_hook=_array_from_bytes)


def array_to_bytes(array: np.ndarray) -> bytes:
    buffer = io.BytesIO()
    np.save(buffer, array, allow_pickle=False)
    return buffer.getvalue()


def _array_from_bytes(kind: type, content: Any) -> np.ndarray:
    return np.load(io.BytesIO(content), allow_pickle=False)

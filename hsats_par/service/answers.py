"""Answers as they go to the client. Every error has the layout and the codes of vroom-express."""

import json
from typing import Any, NamedTuple

INTERNAL, INPUT, ROUTING, TOO_LARGE = 1, 2, 3, 4


class Answer(NamedTuple):
    status: int
    body: bytes
    rank: list[float] | None = None  # of the plan in it


class RefusalError(Exception):
    def __init__(self, status: int, text: str, code: int | None = None) -> None:
        super().__init__(text)
        usual = TOO_LARGE if status == 413 else INTERNAL if status == 429 or status >= 500 else INPUT
        self.status, self.content = status, {"code": code or usual, "error": text}

    @property
    def answer(self) -> Answer:
        return Answer(self.status, encoded(self.content))


def encoded(content: Any) -> bytes:
    return json.dumps(content, separators=(",", ":"), allow_nan=False).encode()

"""Results go to standard output, and notes to standard error. Users' text is never markup or a control code."""

import logging
import re
import sys
from collections.abc import Iterable, Sequence

from rich.cells import cell_len

CONTROL = re.compile("[\x00-\x09\x0b-\x1f\x7f-\x9f\u202a-\u202e\u2066-\u2069]")


def harmless(text: str) -> str:
    return CONTROL.sub(lambda control: ascii(control[0])[1:-1], text)


def say(text: str = "") -> None:
    print(harmless(text))


def note(text: str) -> None:
    print(harmless(text), file=sys.stderr, flush=True)


def say_table(
    header: Sequence[str],
    rows: Iterable[Sequence[str]],
    text_columns: Iterable[int] = (0,),
    groups: Sequence[str] = (),
) -> None:
    """Numbers to the right, and nothing cut or wrapped, so that it survives a narrow terminal or a pipe."""
    left = set(text_columns)
    lines = [[harmless(cell).replace("\n", " ") for cell in row] for row in (header, *rows)]
    widths = [max(map(cell_len, column)) for column in zip(*lines, strict=True)]
    if len(widths) - 1 in left:
        widths[-1] = cell_len(lines[0][-1])
    if any(groups):
        banner = ""
        for index, group in enumerate(groups):
            banner = banner.ljust(sum(widths[:index]) + 2 * index) + f"{group} " * bool(group)
        print(banner.rstrip())
    for line in (lines[0], ["-" * width for width in widths], *lines[1:]):
        padding = [" " * (width - cell_len(cell)) for cell, width in zip(line, widths, strict=True)]
        cells = [
            cell + pad if index in left else pad + cell
            for index, (cell, pad) in enumerate(zip(line, padding, strict=True))
        ]
        print("  ".join(cells).rstrip())


class _Notes(logging.Handler):
    def emit(self, record: logging.LogRecord) -> None:
        note(f"{'Warning: ' * (record.levelno >= logging.WARNING)}{record.getMessage()}")


def show_notes() -> None:
    logger = logging.getLogger("hsats_par")
    logger.handlers, logger.propagate = [_Notes()], False
    logger.setLevel(logging.INFO)

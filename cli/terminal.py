"""Results go to standard output, and notes to standard error. Users' text is never markup or a control code."""

import logging
import re
import sys
from collections.abc import Iterable, Sequence
from itertools import zip_longest

LONGEST_RULE = 80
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
    from rich.box import Box
    from rich.console import Console
    from rich.table import Table
    from rich.text import Text

    rule_below_header = Box("    \n    \n -- \n" + "    \n" * 5, ascii=True)
    table, left = (
        Table(box=rule_below_header, show_edge=False, pad_edge=False, padding=(0, 1, 0, 0)),
        set(text_columns),
    )
    for index, (heading, group) in enumerate(zip_longest(header, groups)):
        title = f"{group or ''}\n{heading}" if any(groups) else heading
        table.add_column(Text(harmless(title)), justify="left" if index in left else "right")
    for row in rows:
        table.add_row(*(Text(harmless(cell).replace("\n", " ")) for cell in row))
    console = Console(width=10**7, color_system=None, force_jupyter=False)
    lines = ["".join(part.text for part in line).rstrip() for line in console.render_lines(table, pad=False)]
    # A last column of whole routes would make the rule many screens long.
    rule = 1 + any(groups)
    lines[rule] = lines[rule][: max(len(lines[rule - 1]), LONGEST_RULE)]
    print("\n".join(lines))


class _Notes(logging.Handler):
    def emit(self, record: logging.LogRecord) -> None:
        note(f"{'Warning: ' * (record.levelno >= logging.WARNING)}{record.getMessage()}")


def show_notes() -> None:
    logger = logging.getLogger("hsats_par")
    logger.handlers, logger.propagate = [_Notes()], False
    logger.setLevel(logging.INFO)

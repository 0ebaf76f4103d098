"""The readers speak of rows and flags. A client sent records and fields."""

import re

from hsats_par.service.schema import PlanOptions

FIELDS = {f"--{name.replace('_', '-')}": f"options.{name}" for name in PlanOptions.__struct_fields__} | {
    "--break": "options.breaks",
    "--column": "options.columns",
    "--from": "plan",
    **{f"--{name}": name for name in ("job", "to", "at", "slots", "accept", "against")},
}
FIRST_ROW = 2  # beneath the headers
# What is quoted is the user's own text, and stays as it is.
MENTION = re.compile(
    r"""(?<!\w)'[^'\n]*'|the (?P<table>jobs|staff|travel|roster) table, row (?P<row>\d+)|(?<!\S)--[a-z-]+"""
)


def in_the_requests_words(text: str) -> str:
    def reworded(found: re.Match[str]) -> str:
        if not found["table"]:
            return FIELDS.get(found[0], found[0])
        index = int(found["row"]) - FIRST_ROW
        return f"{found['table']}[{index}]" if index >= 0 else found["table"]

    return MENTION.sub(reworded, text)

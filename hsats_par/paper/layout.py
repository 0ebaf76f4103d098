"""Cells in the paper's rows and columns, as text for the terminal, Markdown and LaTeX."""

from dataclasses import dataclass

from hsats_par.paper.cells import Cell
from hsats_par.paper.experiments import ROW_PARAMETER, TITLES
from hsats_par.paper.published import CREDIT

# For each statistic, its heading and its format.
STATISTICS = {
    "best": ("O.V.", ".2f"),
    "mean": ("Mean", ".2f"),
    "std": ("S.D.", ".2f"),
    "cv": ("C.V.", ".2%"),
    "mean_routes": ("Vehicles", ".2f"),
    "mean_seconds": ("Time (s)", ".2f"),
    "routes": ("Routes", ".0f"),
    "distance": ("Path length", ".2f"),
    "salary": ("Salary", ".0f"),
    "cost": ("Total cost", ".2f"),
    "t": ("t", ".3f"),
    "p": ("p", ".3f"),
}
LATEX_ESCAPES = str.maketrans({**{char: f"\\{char}" for char in "&%_#$"}, "*": "$^*$"})


@dataclass(frozen=True)
class Layout:
    """Each of the paper's rows becomes three: the published figures, ours, and the difference."""

    title: str
    groups: list[str]  # a column's upper heading, given at the group's first column only
    headings: list[str]
    rows: list[list[str]]
    notes: list[str]

    def markdown(self) -> str:
        headings = [
            f"{group}<br>{heading}" if group else heading
            for group, heading in zip(self.groups, self.headings, strict=True)
        ]
        rule = ["---" if index < 2 else "--:" for index in range(len(headings))]
        table = [f"| {' | '.join(line)} |" for line in (headings, rule, *self.rows)]
        text = "\n".join([f"## {self.title}", "", *table, "", *(f"{note}\n" for note in self.notes)])
        return text.replace("*", "\\*")

    def latex(self) -> str:
        """A whole document, on a page as large as the table; the tabular can be lifted out as it is."""

        def line(cells: list[str]) -> str:
            return " & ".join(cell.translate(LATEX_ESCAPES) for cell in cells) + r" \\"

        body = [line(row) + r" \hline" * (index % 3 == 2) for index, row in enumerate(self.rows)]
        width, height = 8 + 2.3 * len(self.headings), 8 + 0.5 * (len(self.rows) + 2 * len(self.notes))
        return "\n".join(
            [
                r"\documentclass{article}",
                rf"\usepackage[paperwidth={width:.0f}cm,paperheight={height:.0f}cm,margin=1cm]{{geometry}}",
                r"\pagestyle{empty}",
                r"\begin{document}",
                rf"\section*{{{self.title.translate(LATEX_ESCAPES)}}}",
                rf"\begin{{tabular}}{{ll{'r' * (len(self.headings) - 2)}}} \hline",
                *([line(self.groups)] if any(self.groups) else []),
                line(self.headings) + r" \hline",
                *body,
                r"\end{tabular}",
                *(rf"\par\smallskip\noindent {note.translate(LATEX_ESCAPES)}" for note in self.notes),
                "\\end{document}\n",
            ]
        )


def lay_out(cells: list[Cell], method: str) -> Layout:
    table = cells[0].table
    columns = list(dict.fromkeys((cell.group, cell.statistic) for cell in cells))
    by_place = {(cell.row, cell.group, cell.statistic): cell for cell in cells}
    rows = []
    for name in dict.fromkeys(cell.row for cell in cells):
        texts = [_texts(by_place[name, *column]) for column in columns]
        for index, source in enumerate(("paper", "ours", "diff.")):
            rows.append([name if index == 0 else "", source, *(text[index] for text in texts)])
    groups = [
        group if index == 0 or columns[index - 1][0] != group else ""
        for index, (group, _) in enumerate(columns)
    ]
    reasons = dict.fromkeys(f"* Cannot be right: {cell.impossible}." for cell in cells if cell.impossible)
    return Layout(
        title=f"Table {table}. {TITLES[table]}",
        groups=["", "", *groups],
        headings=[
            ROW_PARAMETER.get(table, "Instance"),
            "",
            *(STATISTICS[statistic][0] for _, statistic in columns),
        ],
        rows=rows,
        notes=[*(reason.replace("..", ".") for reason in reasons), f"{method} {CREDIT}"],
    )


def _texts(cell: Cell) -> tuple[str, str, str]:
    form = STATISTICS[cell.statistic][1]
    undefined = "n/a" if cell.statistic in ("t", "p") else ""
    published = (
        undefined if cell.published is None else f"{cell.published:{form}}{'*' * bool(cell.impossible)}"
    )
    ours = undefined if cell.ours is None else f"{cell.ours:{form}}"
    return published, ours, "" if cell.difference is None else f"{cell.difference:+z{form}}"

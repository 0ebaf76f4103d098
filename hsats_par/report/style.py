"""Colours and markers that colour-blind readers can tell apart, and text that Plotly shows as it is."""

import html
from collections.abc import Iterable
from itertools import cycle

import plotly.graph_objects as go

# Okabe and Ito's palette, without its yellow, which is faint on white; then Paul Tol's indigo and wine.
COLOURS = ("#0072B2", "#E69F00", "#009E73", "#CC79A7", "#56B4E9", "#D55E00", "#332288", "#882255")
INK, MUTED, GRID, ALARM = "#1F2933", "#9AA5B1", "#E4E7EB", "#C62828"
DASHES = ("solid", "dash", "dot", "dashdot")
MARKERS = (
    "circle",
    "square",
    "triangle-up",
    "diamond",
    "cross",
    "triangle-down",
    "pentagon",
    "hexagram",
    "bowtie",
    "hourglass",
)


def literal(text: object) -> str:
    """Plotly reads labels as HTML, and `%{...}` in them as a template."""
    return html.escape(str(text), quote=False).replace("%", "&#37;").replace("$", "&#36;")


def line_styles(names: Iterable[str]) -> dict[str, dict[str, str]]:
    """Beyond the palette, the dashes change."""
    styles = cycle({"color": colour, "dash": dash} for dash in DASHES for colour in COLOURS)
    return dict(zip(dict.fromkeys(names), styles, strict=False))


def new_figure(height: int, **layout: object) -> go.Figure:
    axis = {"gridcolor": GRID, "zeroline": False, "automargin": True}
    figure = go.Figure(
        layout={
            "template": "none",
            "height": height,
            "margin": {"l": 10, "r": 10, "t": 30, "b": 10},
            "font": {"family": "system-ui, sans-serif", "size": 13, "color": INK},
            "hovermode": "closest",
            "hoverlabel": {"bgcolor": "white", "font": {"color": INK}, "align": "left"},
            "xaxis": axis,
            "yaxis": axis,
        }
    )
    return figure.update_layout(**layout)

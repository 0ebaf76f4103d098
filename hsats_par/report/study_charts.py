"""Charts of a plan's costs, and of how a study's runs turned out."""

from typing import TYPE_CHECKING

import plotly.graph_objects as go

from hsats_par.analysis.audience import further_costs
from hsats_par.model.plan import Plan
from hsats_par.model.problem import Problem
from hsats_par.report.style import COLOURS, INK, line_styles, literal, new_figure
from hsats_par.runs.setup import Setup

if TYPE_CHECKING:
    import pandas as pd

MOST_POINTS = 5_000  # beyond this, boxes are drawn from their quartiles alone
MOST_EPOCHS = 200


def cost_split(problem: Problem, plan: Plan) -> go.Figure:
    parts = {"Travel": plan.travel_cost, "Salary": plan.salary, "Dropped jobs": plan.drop_cost}
    parts |= further_costs(problem, plan)
    figure = new_figure(max(170, 40 + 36 * len(parts)), showlegend=False)
    figure.add_bar(
        x=list(parts.values()),
        y=[f"{name.replace(' and ', '<br>and ')} " for name in parts],
        orientation="h",
        marker_color=[COLOURS[1], COLOURS[0], COLOURS[3], *[COLOURS[4]] * (len(parts) - 3)],
        text=[f"{value:,.2f} ({value / (plan.cost or 1):.0%})" for value in parts.values()],
        textposition="outside",
        hoverinfo="skip",
    )
    figure.update_xaxes(range=[0, 1.7 * (max(parts.values()) or 1)], visible=False)
    return figure.update_yaxes(autorange="reversed", showgrid=False)


def spread(runs: "pd.DataFrame") -> go.Figure:
    """With several instances, each cost is shown as a percentage above its instance's cheapest run."""
    several_skills = runs["skills"].nunique() > 1
    subject = runs["instance"] + (" k=" + runs["skills"].astype(str) if several_skills else "")
    label = (runs["algorithm"] + " " + runs["variant"]).str.strip()
    several = subject.nunique() > 1
    lowest = runs["cost"].groupby(subject).transform("min")
    value = (100 * (runs["cost"] / lowest - 1)).fillna(0) if several else runs["cost"]
    figure = new_figure(
        420, boxmode="group" if several else "overlay", showlegend=several and label.nunique() > 1
    )
    for name, style in line_styles(label).items():
        own = label == name
        x, y = (subject if several else label)[own].map(literal), value[own].round(3)
        box = {"name": literal(name), "marker": {"color": style["color"], "size": 4}, "line_width": 1.5}
        if len(runs) <= MOST_POINTS:
            figure.add_box(x=x.tolist(), y=y.tolist(), boxpoints="all", pointpos=0, jitter=0.5, **box)
        else:
            levels = {"lowerfence": 0, "q1": 0.25, "median": 0.5, "q3": 0.75, "upperfence": 1}
            groups = y.groupby(x, sort=False)
            figure.add_box(
                x=x.unique().tolist(),
                **{part: groups.quantile(q).tolist() for part, q in levels.items()},
                **box,
            )
    figure.update_xaxes(type="category")
    return figure.update_yaxes(title="Above its cheapest run (%)" if several else "Cost")


def convergence(trace: "pd.DataFrame", setup: Setup, final_cost: float) -> go.Figure:
    """One run's chains. The dashed line is its result, which recombination may have brought below them all."""
    figure = new_figure(380)
    stride = -(-setup.epochs // MOST_EPOCHS)
    trace = trace.dropna(subset="chain").astype({"chain": int})
    trace = trace[trace["epoch"] % stride == (setup.epochs - 1) % stride]
    chains = trace.groupby("chain")
    for (chain, rows), style in zip(chains, line_styles(map(str, chains.groups)).values(), strict=True):
        figure.add_scatter(
            x=rows["seconds"].tolist(),
            y=rows["best"].tolist(),
            mode="lines+markers",
            line={**style, "width": 1.5},
            marker_size=4,
            name=f"chain {chain}",
            hovertemplate="%{y:,.2f} after %{x:.2f} s",
        )
    restarts = trace[trace["restarted"]]
    figure.add_scatter(
        x=restarts["seconds"].tolist(),
        y=restarts["best"].tolist(),
        mode="markers",
        marker={"symbol": "diamond-open", "size": 11, "color": INK},
        name="restarted from an elite",
        hoverinfo="skip",
        meta="restarts",
    )
    figure.add_hline(y=final_cost, line={"color": INK, "dash": "dash", "width": 1})
    return figure.update_layout(
        xaxis_title="The chain's core-seconds", yaxis_title="Its best cost", showlegend=True
    )

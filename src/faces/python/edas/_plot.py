"""Draws the curves of one case with Matplotlib."""
import json
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes

from edas import _core
from edas._errors import InputError

# How far above the others a diverging curve is followed, so that they stay legible.
DIVERGED_HEADROOM = 100


def draw(rows: pd.DataFrame, case: Any, trials: int, looks: dict[str, tuple[str, str, float]],
         x: str | None, y: str | None, ax: Axes | None) -> Axes:
    outcomes = case["algorithms"]
    recorded = [name for name in rows.columns[1:] if rows[name].notna().any()]
    x = x or ("seconds" if "seconds" in recorded else "round")
    y = y or next(name for name in ["error", *case.get("metrics", []), "consensus"]
                  if name in recorded)
    for name in (x, y):
        if name not in recorded:
            raise InputError(f"this run recorded no {name!r}. Choose among {recorded}, or add a "
                             'metric to "metrics" in the experiment.')
    has_log_y = "accuracy" not in y and bool((rows[y] >= 0).all() and (rows[y] > 0).any())
    # As in the report: under constant stepsizes, linear convergence is then a straight line.
    has_log_x = x == "bytes" or ("error" in recorded and not all(
        outcome.get("constant_stepsize") for outcome in outcomes.values()))

    if ax is None:
        from matplotlib import pyplot

        ax = pyplot.subplots(layout="constrained")[1]
    ax.set(xscale="log" if has_log_x else "linear", yscale="log" if has_log_y else "linear",
           xlabel=x.replace("_", " "), ylabel=y.replace("_", " "))
    if has_log_x:
        rows = rows[rows[x] > 0]
    if has_log_y:
        rows = rows.assign(**{y: rows[y].where(rows[y] > 0)})
    curves = {label: curve for label in outcomes
              if (curve := rows[rows["algorithm"] == label])[y].notna().any()}
    diverged = [label for label in curves if outcomes[label]["status"] == "diverged"]
    others = rows[~rows["algorithm"].isin(diverged)][y]
    lines = []
    for label, curve in curves.items():
        colour, dashes, width = looks[label]
        lines += ax.plot(curve[x], curve[y], color=colour, linewidth=width,
                         dashes=[float(length) / width for length in dashes.split()],
                         label=as_text(label) + (" (diverged)" if label in diverged else ""))
    if diverged and has_log_y and others.notna().any():
        ax.set_ylim(others.min() / 2, others.max() * DIVERGED_HEADROOM)
    for label, curve in curves.items():
        if f"{y}_se" in recorded and label not in diverged:
            reach = _core.student_factor(max(trials, 2)) * curve[f"{y}_se"]
            add_band(ax, curve[x], curve[y], reach, looks[label][0])
    ax.legend(handles=[line for line in ax.get_lines()
                       if line in lines or not str(line.get_label()).startswith("_")],
              frameon=False)
    ax.grid(alpha=0.25)
    if case["parameters"]:
        ax.set_title(as_text(", ".join(f"{key} = {json.dumps(value, ensure_ascii=False)}"
                                       for key, value in case["parameters"].items())),
                     fontsize="medium", wrap=True)
    return ax


def add_band(ax: Axes, x: "pd.Series[float]", mean: "pd.Series[float]", reach: "pd.Series[float]",
             colour: str) -> None:
    # On a logarithmic axis, a band that reaches 0 runs to the bottom without moving it.
    floor = ax.get_ylim()[0] if ax.get_yscale() == "log" else -np.inf
    ax.fill_between(x, np.maximum(mean - reach, floor), mean + reach, color=colour, alpha=0.18,
                    linewidth=0)


def as_text(text: str) -> str:
    """Matplotlib takes what stands between dollar signs for mathematics."""
    return text.replace("$", r"\$")

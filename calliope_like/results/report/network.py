"""Draws a network as a Plotly figure: a pie at each node and a line for each link. There is no base map to fetch."""

from collections.abc import Sequence

import numpy as np

from calliope_like.results.report.figures import GRID, INK, Colours, Plain, as_text, base_layout
from calliope_like.results.report.views import Chart, View
from calliope_like.tables import Array

LINK_COLOUR = "#9aa3b0"
WIDEST = 12  # pixels
MOST_NAMES = 40


def _number(value: float) -> str:
    return f"{value:,.0f}" if abs(value) >= 1000 else f"{value:.4g}"


def _places(chart: Chart, nodes: Sequence[str]) -> tuple[Array, float, bool]:
    """Return east and north of each node, how much longer a unit north is, and whether they are real coordinates."""
    if all(node in chart.positions for node in nodes):
        places = np.array([chart.positions[node] for node in nodes])
        if np.ptp(places[:, 0] % 360) < np.ptp(places[:, 0]) - 180:  # they lie on both sides of the date line
            places[:, 0] %= 360
        is_global = np.abs(places[:, 1]).max() <= 90
        return places, 1 / max(np.cos(np.radians(places[:, 1].mean())), 0.2) if is_global else 1.0, True
    angles = 2 * np.pi * (np.arange(len(nodes)) + 0.5) / len(nodes)
    return np.column_stack([np.sin(angles), np.cos(angles)]), 1.0, False


def _largest_radius(places: Array) -> float:
    """Pies are as large as they can be while most do not touch. `places` are in units of equal length."""
    extent = float(np.ptp(places, axis=0).max()) or 1.0
    apart = np.linalg.norm(places[:500, None] - places[None, :], axis=2)
    nearest = np.where(apart > 0, apart, extent).min(axis=1)
    return float(np.clip(0.42 * np.median(nearest), extent / 60, extent / 7))


def _links(view: View, at: dict[str, Array], unit: str) -> list[Plain]:
    """A trace has one width, so links are gathered by theirs."""
    largest = max(value for *_, value in view.links)
    by_width: dict[int, list[Array]] = {}
    for start, end, value in view.links:
        by_width.setdefault(max(round(WIDEST * value / largest), 1), []).extend(
            [at[start], at[end], np.full(2, np.nan)]
        )
    name = f"Links, up to {_number(largest)}"
    common = {"type": "scatter", "name": name, "legendgroup": "links", "showlegend": False}
    traces = [
        common
        | {
            "mode": "lines",
            "line": {"color": LINK_COLOUR, "width": width},
            "hoverinfo": "skip",
            "showlegend": width == WIDEST,
        }
        | dict(zip("xy", np.array(points).T, strict=True))
        for width, points in by_width.items()
    ]
    middles = np.array([(at[start] + at[end]) / 2 for start, end, _ in view.links])
    texts = [
        f"{as_text(start)} \N{EN DASH} {as_text(end)}: {_number(value)} {unit}" for start, end, value in view.links
    ]
    marks = {
        "mode": "markers",
        "marker": {"size": 14, "opacity": 0, "color": LINK_COLOUR},
        "hovertext": texts,
        "hoverinfo": "text",
    }
    return [*traces, common | marks | dict(zip("xy", middles.T, strict=True))]


def network_of(chart: Chart, view: View, colours: Colours) -> Plain:
    nodes = list(dict.fromkeys([*view.x, *(end for link in view.links for end in link[:2])]))
    places, stretch, is_map = _places(chart, nodes)
    unit, squeeze = as_text(chart.entry.unit), np.array([1, 1 / stretch])
    traces = _links(view, dict(zip(nodes, places, strict=True)), unit) if view.links else []

    values = np.zeros((len(view.series), len(nodes)))
    values[:, : len(view.x)] = view.values.clip(min=0)
    totals = values.sum(axis=0)
    radii = _largest_radius(places / squeeze) * np.sqrt(totals / (totals.max() or 1))
    shares = values / np.where(totals > 0, totals, 1)
    for name, colour, share, end in zip(
        view.series, colours.of(chart, view.series), shares, shares.cumsum(axis=0), strict=True
    ):
        outline = [np.zeros((0, 2))]
        for node in np.flatnonzero(share):
            angles = 2 * np.pi * np.linspace(end[node] - share[node], end[node], 2 + int(48 * share[node]))
            arc = places[node] + radii[node] * np.column_stack([np.sin(angles), np.cos(angles)]) * squeeze
            outline += [places[[node]], arc, places[[node]], np.full((1, 2), np.nan)]
        look = {
            "type": "scatter",
            "mode": "lines",
            "fill": "toself",
            "fillcolor": colour,
            "line": {"width": 0},
            "hoverinfo": "skip",
        }
        traces.append(
            look | {"name": as_text(name or chart.entry.title)} | dict(zip("xy", np.vstack(outline).T, strict=True))
        )

    texts = [
        "<br>".join(
            [
                f"<b>{as_text(node)}</b>",
                *(
                    f"{as_text(name)}: {_number(value)} {unit}"
                    for name, value in zip(view.series, column, strict=True)
                    if value
                ),
            ]
        )
        for node, column in zip(nodes, values.T, strict=True)
    ]
    common = {"type": "scatter", "x": places[:, 0], "showlegend": False}
    traces.append(
        common
        | {
            "y": places[:, 1],
            "mode": "markers",
            "marker": {"size": 5, "color": INK},
            "hovertext": texts,
            "hoverinfo": "text",
        }
    )
    if len(nodes) <= MOST_NAMES:
        names = {
            "mode": "text",
            "text": list(map(as_text, nodes)),
            "textposition": "top center",
            "hoverinfo": "skip",
            "cliponaxis": False,
        }
        traces.append(common | names | {"y": places[:, 1] + radii / stretch})
    axis = {"visible": is_map, "gridcolor": GRID, "zeroline": False, "ticksuffix": "°", "automargin": True}
    layout = {
        "xaxis": axis,
        "yaxis": axis | {"scaleanchor": "x", "scaleratio": stretch},
        "hovermode": "closest",
        "hoverdistance": 60,
    }
    return {"data": traces, "layout": base_layout(True) | layout}

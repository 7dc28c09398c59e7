"""Draws a network as a Plotly figure: a pie at each node and a line for each link. There is no base map to fetch."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from calliope_like.results.report.colours import ColourPicker
from calliope_like.results.report.figures import (
    GRID_COLOUR,
    TEXT_COLOUR,
    PlotlyDict,
    base_layout,
    escape_for_plotly,
)
from calliope_like.results.report.views import Chart, Link, View
from calliope_like.tables import Array

LINK_COLOUR = "#9aa3b0"
WIDEST_LINK = 12  # pixels
MAX_NAMED_NODES = 40
PEN_UP = np.full(2, np.nan)  # a point that ends one line of a trace, so that the next can start elsewhere


@dataclass(frozen=True, slots=True)
class _NodeMap:
    """Where the nodes are drawn."""

    nodes: Sequence[str]
    points: Array  # a row for each node, with east and north
    stretch: float  # how much longer a unit north is drawn than a unit east
    has_coordinates: bool  # if not, the nodes lie on a ring

    @property
    def unit_circle(self) -> Array:
        """The extent east and north of what is drawn as a circle of radius 1."""
        return np.array([1, 1 / self.stretch])


def _format_amount(value: float) -> str:
    return f"{value:,.0f}" if abs(value) >= 1000 else f"{value:.4g}"


def _as_xy(points: Array) -> PlotlyDict:
    return {"x": points[:, 0], "y": points[:, 1]}


def _points_on_circle(turns: Array) -> Array:
    """Return points at a distance of 1 from the origin, at these fractions of a clockwise turn from north."""
    angles = 2 * np.pi * turns
    return np.column_stack([np.sin(angles), np.cos(angles)])


def _place_nodes(chart: Chart, view: View) -> _NodeMap:
    """Place the nodes at their coordinates, or on a ring unless all have some."""
    link_ends = [node for link in view.links for node in (link.start, link.end)]
    nodes = list(dict.fromkeys([*view.x, *link_ends]))
    if not all(node in chart.positions for node in nodes):
        ring = _points_on_circle((np.arange(len(nodes)) + 0.5) / len(nodes))
        return _NodeMap(nodes, ring, stretch=1.0, has_coordinates=False)
    points = np.array([chart.positions[node] for node in nodes])
    if np.ptp(points[:, 0] % 360) < np.ptp(points[:, 0]) - 180:  # they lie on both sides of the date line
        points[:, 0] %= 360
    stretch = 1.0
    if np.abs(points[:, 1]).max() <= 90:  # these are degrees, and one of longitude shrinks towards the poles
        stretch = 1 / max(np.cos(np.radians(points[:, 1].mean())), 0.2)
    return _NodeMap(nodes, points, stretch, has_coordinates=True)


def _choose_radii(node_map: _NodeMap, totals: Array) -> Array:
    """Return the radius of each pie. Its area follows its total, and the largest is such that most do not touch."""
    points = node_map.points / node_map.unit_circle
    extent = float(np.ptp(points, axis=0).max()) or 1.0
    distances = np.linalg.norm(points[:500, None] - points[None, :], axis=2)  # a sample of the nodes is enough
    to_nearest = np.where(distances > 0, distances, extent).min(axis=1)
    largest = float(np.clip(0.42 * np.median(to_nearest), extent / 60, extent / 7))
    return np.asarray(largest * np.sqrt(totals / (totals.max() or 1)))


def _draw_links(links: Sequence[Link], node_map: _NodeMap, unit: str) -> list[PlotlyDict]:
    """Return the lines of the links, and an unseen marker in the middle of each that shows its value on hover."""
    point_at = dict(zip(node_map.nodes, node_map.points, strict=True))
    largest = max(link.value for link in links)
    common = {
        "type": "scatter",
        "name": f"Links, up to {_format_amount(largest)}",
        "legendgroup": "links",
        "showlegend": False,
    }
    # A trace has one width, so links are gathered by theirs.
    points_by_width: dict[int, list[Array]] = {}
    for link in links:
        width = max(round(WIDEST_LINK * link.value / largest), 1)
        points_by_width.setdefault(width, []).extend([point_at[link.start], point_at[link.end], PEN_UP])
    traces = []
    for width, points in points_by_width.items():
        lines = {
            "mode": "lines",
            "line": {"color": LINK_COLOUR, "width": width},
            "hoverinfo": "skip",
            "showlegend": width == WIDEST_LINK,
        }
        traces.append(common | lines | _as_xy(np.array(points)))

    middles = np.array([(point_at[link.start] + point_at[link.end]) / 2 for link in links])
    markers = {
        "mode": "markers",
        "marker": {"size": 14, "opacity": 0, "color": LINK_COLOUR},
        "hovertext": [
            f"{escape_for_plotly(start)} \N{EN DASH} {escape_for_plotly(end)}: {_format_amount(value)} {unit}"
            for start, end, value in links
        ],
        "hoverinfo": "text",
    }
    return [*traces, common | markers | _as_xy(middles)]


def _draw_pies(
    names: Sequence[str], colours: Sequence[str], values: Array, node_map: _NodeMap, radii: Array
) -> list[PlotlyDict]:
    """Return a trace for each series, with its wedge of every pie. `values` has a column for each node."""
    totals = values.sum(axis=0)
    all_shares = values / np.where(totals > 0, totals, 1)
    traces = []
    for name, colour, shares, ends in zip(names, colours, all_shares, all_shares.cumsum(axis=0), strict=True):
        outline: list[Array] = [np.zeros((0, 2))]
        for node in np.flatnonzero(shares):
            centre = node_map.points[node]
            turns = np.linspace(ends[node] - shares[node], ends[node], 2 + int(48 * shares[node]))
            arc = centre + radii[node] * _points_on_circle(turns) * node_map.unit_circle
            outline += [centre, arc, centre, PEN_UP]
        style = {
            "type": "scatter",
            "mode": "lines",
            "fill": "toself",
            "fillcolor": colour,
            "line": {"width": 0},
            "hoverinfo": "skip",
            "name": escape_for_plotly(name),
        }
        traces.append(style | _as_xy(np.vstack(outline)))
    return traces


def _describe_node(node: str, series: Sequence[str], values: Array, unit: str) -> str:
    """Return the text that a node shows on hover."""
    lines = [f"<b>{escape_for_plotly(node)}</b>"]
    for name, value in zip(series, values, strict=True):
        if value:
            lines.append(f"{escape_for_plotly(name)}: {_format_amount(value)} {unit}")
    return "<br>".join(lines)


def _draw_nodes(series: Sequence[str], values: Array, node_map: _NodeMap, radii: Array, unit: str) -> list[PlotlyDict]:
    """Return a dot for each node and, unless there are many, its name above its pie."""
    east, north = node_map.points.T
    common = {"type": "scatter", "x": east, "showlegend": False}
    dots = {
        "y": north,
        "mode": "markers",
        "marker": {"size": 5, "color": TEXT_COLOUR},
        "hovertext": [
            _describe_node(node, series, column, unit) for node, column in zip(node_map.nodes, values.T, strict=True)
        ],
        "hoverinfo": "text",
    }
    if len(node_map.nodes) > MAX_NAMED_NODES:
        return [common | dots]
    names = {
        "mode": "text",
        "text": [escape_for_plotly(node) for node in node_map.nodes],
        "textposition": "top center",
        "hoverinfo": "skip",
        "cliponaxis": False,
        "y": north + radii / node_map.stretch,
    }
    return [common | dots, common | names]


def draw_network_figure(chart: Chart, view: View, picker: ColourPicker) -> PlotlyDict:
    """Return the figure of a view as a network. Negative values are left out."""
    node_map = _place_nodes(chart, view)
    unit = escape_for_plotly(chart.unit_of(view))
    values = np.zeros((len(view.series), len(node_map.nodes)))  # a node that only ends a link has an empty pie
    values[:, : len(view.x)] = view.values.clip(min=0)
    radii = _choose_radii(node_map, values.sum(axis=0))

    traces = _draw_links(view.links, node_map, unit) if view.links else []
    names = [name or chart.entry.title for name in view.series]
    traces += _draw_pies(names, picker.pick(chart, view), values, node_map, radii)
    traces += _draw_nodes(view.series, values, node_map, radii, unit)

    axis = {
        "visible": node_map.has_coordinates,
        "gridcolor": GRID_COLOUR,
        "zeroline": False,
        "ticksuffix": "°",
        "automargin": True,
    }
    layout = {
        "xaxis": axis,
        "yaxis": axis | {"scaleanchor": "x", "scaleratio": node_map.stretch},
        "hovermode": "closest",
        "hoverdistance": 60,
    }
    return {"data": traces, "layout": base_layout(has_legend=True) | layout}

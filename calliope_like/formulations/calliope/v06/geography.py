"""The coordinates of locations, and the lengths of links."""

from math import dist

from calliope_like.errors import Key, place_of
from calliope_like.formulations.calliope.v06.notes import Notes
from calliope_like.formulations.calliope.v06.plants import Plant
from calliope_like.readers.definition import Tree

Point = tuple[float, float]


def _point(location: Tree, axes: tuple[str, str], notes: Notes) -> Point | None:
    coordinates = notes.mapping(location, "coordinates")
    if not coordinates or list(coordinates)[-1] not in axes:  # an override may have changed to the other system
        return None
    first, second = (notes.number(coordinates, axis) for axis in axes)
    return None if first is None or second is None else (first, second)


def _degrees(location: Tree, notes: Notes) -> Point | None:
    """Return the latitude and longitude of a location, if it has ones that are on the globe."""
    point = _point(location, ("lat", "lon"), notes)
    if point is None or not abs(point[0]) <= 90 or not abs(point[1]) <= 360:
        return None
    return point[0], point[1] if abs(point[1]) <= 180 else (point[1] + 180) % 360 - 180


def coordinates_of(locations: dict[str, Tree], notes: Notes) -> dict[str, Tree]:
    """Return the `latitude` and `longitude` of each location that has them. Calliope 0.7 has no `x` and `y`."""
    found: dict[str, Tree] = {}
    for name, location in locations.items():
        if point := _degrees(location, notes):
            place = place_of(location, "coordinates")
            found[name] = {Key.at("latitude", place): point[0], Key.at("longitude", place): point[1]}
    return found


def link_length(link: Plant, locations: dict[str, Tree], notes: Notes) -> float | None:
    """Return a link's `distance`. If it needs one and has none, that is in whole metres, or in units of `x` and `y`."""
    if (
        link.distance is not None
        or not link.nodes
        or not (link.has_key_with("per_distance") or link.has_cost("per_distance"))
    ):
        return link.distance
    start, end = (_point(locations[node], ("x", "y"), notes) for node in link.nodes)
    if start and end:
        return dist(start, end)
    start, end = (_degrees(locations[node], notes) for node in link.nodes)
    if start and end:
        from geographiclib.geodesic import Geodesic

        return float(round(Geodesic.WGS84.Inverse(*start, *end)["s12"]))
    notes.add(f"{link} has a value per distance, so it needs a `distance`, or `coordinates` at both ends.", link.place)
    return None

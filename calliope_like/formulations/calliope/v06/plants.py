"""Works out what each technology is at each of its places, from groups, `techs`, `locations` and `links`."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Any

from calliope_like.errors import Key, ModelError, Place, located, nearest, place_of
from calliope_like.files.yaml import join_disjoint
from calliope_like.formulations.calliope.v06 import vocabulary as words
from calliope_like.formulations.calliope.v06.notes import Notes
from calliope_like.readers.definition import Tree, key_place, listed, merged

TECH_KEYS = ("essentials", "constraints", "costs", "exists")
LOCATION_KEYS = ("techs", "coordinates", "available_area", "exists", "transmission_node")
MOST_IN_A_RANGE = 100_000


@dataclass(frozen=True, slots=True)
class Reference:
    """A time series that is still to be read, as `file=name:column` or `df=name:column` gives it."""

    is_file: bool
    name: str
    column: str | None
    place: Place | None


def as_reference(value: Any, place: Place | None, column: str | None = None) -> Reference | None:
    """Return the series that a value names, if it does. `column` is the one to take if it names none."""
    kind, equals, rest = value.partition("=") if isinstance(value, str) else ("", "", "")
    if not equals or kind.strip() not in ("file", "df"):
        return None
    name, colon, named = rest.rpartition(":")
    if not colon or "/" in named or "\\" in named:  # that colon follows the letter of a drive
        return Reference(kind.strip() == "file", rest.strip(), column, place)
    return Reference(kind.strip() == "file", name.strip(), named.strip(), place)


@dataclass(slots=True)
class Plant:
    """A technology with all that it inherits: at a location, on a link, or at neither.

    A value is a number, a flag or a word. A time series is a `Reference` at first, and a `pandas.Series` once read.
    """

    tech: str
    parent: str
    place: Place | None
    nodes: tuple[str, ...]  # its location, the two ends of its link, or none
    essentials: Tree
    written: Tree  # the keys under `constraints` as they were written, unknown and null ones included
    constraints: Tree = field(default_factory=dict)
    ratios: dict[str, Tree] = field(default_factory=dict)  # for each tier that it has, the ratio of each carrier
    costs: dict[str, Tree] = field(default_factory=dict)  # by cost class
    distance: float | None = None
    is_on: bool = True  # by its own `exists` at this place
    is_active: bool = True  # it is on, and so are its technology and its locations

    def __str__(self) -> str:
        return f"`{self.tech}` at `{','.join(self.nodes)}`" if self.nodes else f"`{self.tech}`"

    def has_key_with(self, part: str) -> bool:
        """Return whether the name of any constraint has `part` in it, which is how 0.6 tells what a plant has."""
        return any(part in key for key in self.written if not key.endswith("_systemwide"))

    def has_cost(self, part: str) -> bool:
        """Return whether the name of any cost has `part` in it."""
        return any(part in key for costs in self.costs.values() for key in costs)

    def place_of(self, key: str) -> Place | None:
        """Return where a constraint was written, or else where the plant was."""
        return place_of(self.written, key) or self.place

    def carriers(self, direction: str) -> list[str]:
        """Return the carriers of all its tiers that go `in`, or `out`."""
        tiers = [carriers for tier, carriers in self.ratios.items() if tier.startswith(direction)]
        return list(dict.fromkeys(carrier for carriers in tiers for carrier in carriers))

    def values(self) -> Iterator[tuple[str, Tree, str]]:
        """Yield, for each of its values, what 0.6 calls the array that it is in, its mapping, and its key there."""
        for owner in (self.constraints, *self.costs.values()):
            yield from ((key, owner, key) for key in list(owner))
        for owner in self.ratios.values():
            yield from (("carrier_ratios", owner, key) for key in owner)


def _read_value(owner: Tree, key: str, array: str, plant: Plant, notes: Notes) -> Any:
    """Return the value under a key as what it has to be, or None if there is none."""
    value, place = owner[key], key_place(key)
    if reference := as_reference(value, place, plant.nodes[0] if len(plant.nodes) == 1 else None):
        if array in words.SERIES_DEFAULTS:
            return reference
        notes.add(f"`{key}` cannot be a time series.", place)
        return None
    if value is None or array in words.TEXTS:
        return str(value) if value else None
    if array in words.FLAGS:
        if value not in (True, False):
            notes.add(f"`{key}` must be true or false, but is `{value}`.", place)
        return bool(value)
    if value is False:
        notes.surprise(f"`{key}: false` counts as 0. To leave it unset, write null.", place)
    return notes.number(owner, key)


def _read_constraints(plant: Plant, notes: Notes) -> None:
    for key in plant.written:
        if key not in words.CONSTRAINTS and key not in words.SYSTEMWIDE:
            hint = nearest(key, [*words.CONSTRAINTS, *words.SYSTEMWIDE])
            notes.surprise(f"Calliope 0.6 has no constraint `{key}`, so it has no effect.{hint}", key_place(key))
        elif plant.parent not in words.CONSTRAINTS.get(key, words.PARENTS):
            notes.add(
                f"`{key}` is not a constraint of a {plant.parent} technology, as `{plant.tech}` is.", key_place(key)
            )
        elif key != "carrier_ratios" and (value := _read_value(plant.written, key, key, plant, notes)) is not None:
            plant.constraints[key] = value


def _read_costs(plant: Plant, classes: Tree, notes: Notes) -> None:
    for name, costs in classes.items():
        if not isinstance(costs, dict):
            if costs is not None:
                notes.surprise(
                    f"`costs.{name}` has no effect: costs go under a class, such as `monetary`.", key_place(name)
                )
            continue
        plant.costs[name] = {}
        for key in costs:
            if plant.parent not in words.COSTS.get(key, ()):
                hint = "" if key in words.COSTS else nearest(key, words.COSTS)
                notes.add(
                    f"`{key}` is not a cost of a {plant.parent} technology, as `{plant.tech}` is.{hint}", key_place(key)
                )
            elif (value := _read_value(costs, key, key, plant, notes)) is not None:
                plant.costs[name][key] = value


def _tier_carriers(plant: Plant, tier: str) -> list[str]:
    """Return the carriers that the essentials give for a tier."""
    is_first = tier in ("in", "out")
    unused = {"in": words.SUPPLIES, "out": words.DEMANDS}.get(tier, ())
    if plant.parent in unused or not (is_first or plant.parent == "conversion_plus"):
        return []
    given = plant.essentials.get(f"carrier_{tier}")
    if given is None and plant.parent not in words.CONVERTERS:
        given = plant.essentials.get("carrier")
    return list(map(str, listed(given)))


def _read_carriers(plant: Plant, notes: Notes) -> None:
    ratios = notes.mapping(plant.written, "carrier_ratios")
    for tier in words.TIERS:
        if carriers := _tier_carriers(plant, tier):
            plant.ratios[tier] = dict.fromkeys(carriers, 1.0)
    for name in ratios:
        given, own = notes.mapping(ratios, name), plant.ratios.get(name.removeprefix("carrier_"), {})
        for carrier in given:
            if carrier not in own or not name.startswith("carrier_"):
                cause = f"the ratio of `{carrier}` has no effect, since it is not a `{name}` of `{plant.tech}`."
                notes.surprise(cause, key_place(carrier))
            elif (value := _read_value(given, carrier, "carrier_ratios", plant, notes)) is not None:
                own[carrier] = value
    for direction, without in (("in", words.SUPPLIES), ("out", words.DEMANDS)):
        place = place_of(plant.essentials, f"carrier_{direction}") or place_of(plant.essentials, "parent")
        if plant.parent not in without and direction not in plant.ratios:
            notes.add(f"`{plant.tech}` needs `essentials.carrier_{direction}`.", place)
        elif plant.parent != "conversion_plus" and len(plant.carriers(direction)) > 1:
            notes.add(f"`{plant.tech}` has several carriers, which only a conversion_plus technology can.", place)


def make_plant(name: str, parent: str, settings: Tree, nodes: tuple[str, ...], notes: Notes) -> Plant:
    """Return the plant that `settings` describe. `name` is the key under which it stands at its place."""
    essentials, written = notes.mapping(settings, "essentials"), notes.mapping(settings, "constraints")
    plant = Plant(str(name), parent, key_place(name), nodes, essentials, written)
    _read_constraints(plant, notes)
    _read_carriers(plant, notes)
    _read_costs(plant, notes.mapping(settings, "costs"), notes)
    plant.distance = notes.number(settings, "distance")
    return plant


def exists(entry: Any) -> bool:
    """Return whether an entry is not switched off with `exists`."""
    return not isinstance(entry, dict) or bool(entry.get("exists", True))


@dataclass(frozen=True, slots=True)
class Kind:
    """A technology or a group, with the keys that it inherits laid under its own."""

    name: str
    groups: tuple[str, ...]  # those that it inherits from, nearest first
    parent: str  # the built-in group at the root
    settings: Tree
    is_on: bool


def _inherit(name: str, own: Tree, groups: Tree, notes: Notes) -> Kind:
    """Return a technology or a group with its inheritance. Raise a `ModelError` if that leads to no built-in group."""
    chain: list[str] = []
    entry, latest = own, name
    while latest not in words.PARENTS or (not chain and own is not groups.get(name)):
        essentials = notes.mapping(entry, "essentials")
        parent, place = essentials.get("parent"), place_of(essentials, "parent") or key_place(name)
        if not isinstance(parent, str):
            raise ModelError(located(place, f"`{latest}` needs `essentials.parent`, the name of a group."))
        if parent in chain:
            raise ModelError(located(place, f"the parents go round in a circle: {' -> '.join([*chain, parent])}."))
        if parent not in groups and parent not in words.PARENTS:
            hint = nearest(parent, [*groups, *words.PARENTS])
            raise ModelError(located(place, f"the parent `{parent}` is not under `tech_groups`, nor built in.{hint}"))
        chain.append(parent)
        entry, latest = notes.mapping(groups, parent), parent
    settings: Tree = {}
    for layer in (*(notes.mapping(groups, group) for group in reversed(chain)), own):
        settings = merged(settings, layer, quiet=True)
    return Kind(name, tuple(chain), latest, settings, exists(own))


def read_kinds(definition: Tree, section: str, notes: Notes) -> dict[str, Kind]:
    """Return the entries of `techs` or of `tech_groups`. A faulty one that is switched off is left out."""
    groups = {name: entry or {} for name, entry in notes.mapping(definition, "tech_groups").items()}
    entries = groups if section == "tech_groups" else notes.mapping(definition, section)
    kinds = {}
    for name in entries:
        own = groups[name] if entries is groups and isinstance(groups[name], dict) else notes.mapping(entries, name)
        own_notes = notes if exists(own) else Notes()
        with own_notes.caught():
            kinds[name] = _inherit(name, own, groups, own_notes)
        for key in own:
            if key not in (*TECH_KEYS, "distance"):
                own_notes.surprise(f"`{section}.{name}.{key}` has no effect.{nearest(key, TECH_KEYS)}", key_place(key))
    return kinds


def _names_in(key: str) -> list[str]:
    """Return the locations that a key such as `a, b` or `1--4` stands for."""
    names = []
    for part in key.split(","):
        first, dashes, last = (piece.strip() for piece in part.partition("--"))
        if not dashes:
            names.append(first)
        elif first.isdecimal() and last.isdecimal() and int(last) - int(first) < MOST_IN_A_RANGE:
            names += map(str, range(int(first), int(last) + 1))
        else:
            raise ModelError(located(key_place(key), f"`{part.strip()}` is not a range of locations such as `1--4`."))
    return names


def _refuse_unknown_keys(entry: Tree, known: tuple[str, ...], what: str, notes: Notes) -> None:
    for key in entry:
        if key not in known:
            notes.add(f"`{key}` is not a key of {what}.{nearest(key, known)}", key_place(key))


def read_locations(definition: Tree, notes: Notes) -> dict[str, Tree]:
    """Return each location with all the entries that name it joined."""
    written = notes.mapping(definition, "locations")
    locations: dict[str, Tree] = {}
    for key in written:
        entry = notes.mapping(written, key)
        _refuse_unknown_keys(entry, LOCATION_KEYS, "a location", notes)
        with notes.caught():
            for name in _names_in(key) if entry else ():
                join_disjoint(
                    locations.setdefault(Key.at(name, key_place(key)), {}), entry, notes, f"locations.{name}."
                )
    return locations


def _entries_at(owner: Tree, known: Tree, is_link: bool, notes: Notes) -> Iterator[tuple[str, Tree]]:
    """Yield the technologies that a location or a link lists, with what it changes of each."""
    entries = notes.mapping(owner, "techs")
    for name in entries:
        entry = notes.mapping(entries, name)
        _refuse_unknown_keys(entry, (*TECH_KEYS, "distance") if is_link else TECH_KEYS, "a technology here", notes)
        if name in known:
            yield name, entry
        elif exists(entry):
            notes.add(f"there is no technology `{name}`.{nearest(name, known)}", key_place(name))


def _settings_at(kind: Kind, entry: Tree, notes: Notes) -> Tree:
    """Return the settings of a technology at one place. That cannot change its essentials or system-wide limits."""
    constraints = notes.mapping(entry, "constraints")
    for key in (*entry, *constraints):
        if key == "essentials" or key in words.SYSTEMWIDE:
            notes.surprise(f"`{key}` has no effect at a location or a link. Set it under `techs`.", key_place(key))
    own = {key: value for key, value in entry.items() if key != "essentials"}
    own["constraints"] = {key: value for key, value in constraints.items() if key not in words.SYSTEMWIDE}
    settings: Tree = merged(kind.settings, own, quiet=True)
    return settings


def _is_on_at_location(kind: Kind, entry: Tree) -> bool:
    """Return whether a location has a technology switched on. Unless it says so itself, the technology's groups do."""
    return exists(kind.settings | entry) if kind.is_on else exists(entry)


def _listings(definition: Tree, locations: dict[str, Tree], notes: Notes) -> Iterator[tuple[tuple[str, ...], Tree]]:
    """Yield each location and each link, with its one or two nodes."""
    yield from (((str(name),), entry) for name, entry in locations.items())
    links = notes.mapping(definition, "links")
    for key in links:
        entry, ends = notes.mapping(links, key), tuple(end.strip() for end in key.split(","))
        _refuse_unknown_keys(entry, ("techs", "exists"), "a link", notes)
        if len(ends) != 2:
            notes.add(f"a link is named by its two ends, as in `a,b`, but this is `{key}`.", key_place(key))
        elif unknown := [end for end in ends if end not in locations]:
            if exists(entry):
                cause = f"the link `{key}` is left out: there is no location `{unknown[0]}`."
                notes.surprise(cause + nearest(unknown[0], locations), key_place(key))
        else:
            yield ends, entry


def read_plants(definition: Tree, techs: dict[str, Kind], locations: dict[str, Tree], notes: Notes) -> list[Plant]:
    """Return every technology at each of its locations and links. A faulty one that is not active is left out."""
    plants: dict[tuple[str, frozenset[str]], Plant] = {}
    for nodes, owner in _listings(definition, locations, notes):
        is_link = len(nodes) == 2
        is_there = exists(owner) and all(exists(locations[node]) for node in nodes)
        for name, entry in _entries_at(
            owner, notes.mapping(definition, "techs"), is_link, notes if is_there else Notes()
        ):
            if (kind := techs.get(name)) is None:
                continue
            is_on = is_there and exists(entry) if is_link else _is_on_at_location(kind, entry)
            is_active = is_there and is_on and kind.is_on
            own_notes = notes if is_active else Notes()
            if is_link != (kind.parent == "transmission"):
                if is_link:
                    own_notes.add(f"`{name}` is on a link, but is a {kind.parent} technology.", key_place(name))
                else:
                    own_notes.surprise(f"`{name}` has no effect at a location: it belongs on a link.", key_place(name))
                continue
            plant = make_plant(name, kind.parent, _settings_at(kind, entry, own_notes), nodes, own_notes)
            plant.is_on, plant.is_active = is_on, is_active
            twin = plants.get((name, frozenset(nodes)))
            if twin and twin.is_active:
                own_notes.add(f"`{name}` is on this link twice; see {twin.place}.", plant.place)
            elif is_active or not own_notes.messages:
                plants[name, frozenset(nodes)] = plant
    return list(plants.values())

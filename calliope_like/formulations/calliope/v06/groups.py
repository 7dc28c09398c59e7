"""Rewrites group constraints. Each limit becomes a constraint of its own, with its value and members as inputs."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from math import isfinite

from calliope_like.errors import Key, Place, nearest, place_of
from calliope_like.formulations.calliope.v06 import vocabulary as words
from calliope_like.formulations.calliope.v06.capacities import systemwide_bounds
from calliope_like.formulations.calliope.v06.extra_math import GroupMath
from calliope_like.formulations.calliope.v06.notes import Names, Notes, as_identifier
from calliope_like.formulations.calliope.v06.plants import Plant, exists
from calliope_like.formulations.calliope.v06.values import Index, block
from calliope_like.readers.definition import Tree, key_place, listed

DECISION = "demand_share_per_timestep_decision"


@dataclass(frozen=True, slots=True)
class Kind:
    """A kind of limit. Its pattern in `groups.yaml` has the same name."""

    admits: frozenset[str]  # the parents that can be members
    over: str | None = None  # the dimension that its values are given by
    compared_with: frozenset[str] = frozenset()  # the parents at the group's nodes that it is a share of
    is_planning: bool = False  # it is about capacities, and so has no place in operate mode


SHARE_OF_DEMAND = Kind(words.PRODUCERS, "carriers", words.DEMANDS)
SHARE_OF_OUTPUT = Kind(words.PRODUCERS, "carriers", words.PRODUCERS)
KINDS = {
    "demand_share": SHARE_OF_DEMAND,
    "demand_share_per_timestep": SHARE_OF_DEMAND,
    "carrier_prod_share": SHARE_OF_OUTPUT,
    "carrier_prod_share_per_timestep": SHARE_OF_OUTPUT,
    "net_import_share": Kind(words.LINKS, "carriers", words.DEMANDS),
    "carrier_prod": Kind(words.PRODUCERS, "carriers"),
    "carrier_con": Kind(words.CONVERTERS | words.DEMANDS, "carriers"),
    "cost": Kind(words.PARENTS, "costs"),
    "cost_var": Kind(words.PARENTS, "costs"),
    "cost_investment": Kind(words.PLANTS | words.LINKS, "costs", is_planning=True),
    "energy_cap": Kind(words.PLANTS | words.LINKS, is_planning=True),
    "energy_cap_share": Kind(words.PLANTS, None, words.PRODUCERS, is_planning=True),
    "storage_cap": Kind(words.STORES, is_planning=True),
    "resource_area": Kind(words.SUPPLIES, is_planning=True),
}
# The keys of a group, each with its kind and its sense.
KEYS = {f"{kind}_{sense}": (kind, sense) for kind in KINDS for sense in words.SENSES} | {DECISION: (DECISION, "equals")}
KINDS |= {
    DECISION: Kind(words.PRODUCERS, "carriers", words.DEMANDS, is_planning=True),
    "supply_cap_share": Kind(words.SUPPLIES, is_planning=True),
    "links_bought": Kind(words.LINKS, is_planning=True),
}
# The keys of an entry of `model.group_share`.
SHARE_KEYS = {
    f"{key}_{sense}": (kind, sense)
    for key, kind in (("carrier_prod", "carrier_prod_share"), ("energy_cap", "supply_cap_share"))
    for sense in words.SENSES
}


@dataclass(frozen=True, slots=True)
class Site:
    """A plant at one node. A link has two."""

    plant: Plant
    node: str
    far_node: str | None

    def is_among(self, techs: list[str] | None) -> bool:
        """Return whether a list has its technology. The end of a link can also be named as `tech:far_node`."""
        return techs is None or self.plant.tech in techs or f"{self.plant.tech}:{self.far_node}" in techs


@dataclass(slots=True)
class Group:
    """Technologies at locations, and the limits on them. A list that is None stands for all."""

    name: str
    place: Place | None
    techs: list[str] | None
    nodes: list[str] | None
    limits: dict[tuple[str, str], tuple[Tree, str]] = field(default_factory=dict)  # by kind and sense: where it is
    may_be_empty: bool = False  # its limits hold even if it has no members

    def has_node(self, node: str | None) -> bool:
        """Return whether a node is one of the group's."""
        return self.nodes is None or node in self.nodes


def _names_under(entry: Tree, key: str) -> list[str] | None:
    return None if entry.get(key) is None else list(map(str, listed(entry[key])))


def _group_constraints(definition: Tree, notes: Notes) -> Iterator[Group]:
    entries = notes.mapping(definition, "group_constraints")
    for name in entries:
        entry = notes.mapping(entries, name)
        keys = [key for key in entry if key not in ("techs", "locs", "exists")]
        if not exists(entry):
            continue
        if unknown := [key for key in keys if key not in KEYS]:
            cause = f"Calliope 0.6.10 has no `{unknown[0]}`, and so ignores the whole group `{name}`, as is done here."
            notes.surprise(cause + nearest(unknown[0], KEYS), key_place(unknown[0]))
            continue
        limits = {KEYS[key]: (entry, key) for key in keys}
        yield Group(name, key_place(name), _names_under(entry, "techs"), _names_under(entry, "locs"), limits)


def _group_shares(model: Tree, notes: Notes) -> Iterator[Group]:
    entries = notes.mapping(model, "group_share")
    for name in entries:
        entry = notes.mapping(entries, name)
        for key in entry:
            if key not in SHARE_KEYS:
                notes.surprise(f"`{key}` has no effect under `group_share`.{nearest(key, SHARE_KEYS)}", key_place(key))
        limits = {SHARE_KEYS[key]: (entry, key) for key in entry if key in SHARE_KEYS}
        for sense_of_kind, limit in limits.items():  # they admit different parents, so each is a group
            yield Group(name, key_place(name), name.split(","), None, {sense_of_kind: limit}, may_be_empty=True)


def _link_totals(plants: list[Plant], notes: Notes) -> Iterator[Group]:
    """Yield a group for each kind of link that has a system-wide limit."""
    links = {plant.tech: plant for plant in plants if plant.parent == "transmission" and plant.is_active}
    for tech, link in links.items():
        for name, kind in (("energy_cap", "energy_cap"), ("units", "links_bought")):
            least, most = systemwide_bounds(link, name, notes)
            sense = "max" if least is None else "equals"
            if most is not None:
                limit = link.constraints, f"{name}_{sense}_systemwide"
                yield Group(tech, link.place_of(limit[1]), [tech], None, {(kind, sense): limit})


class GroupWriter:
    """Turns groups into `data_definitions` and math."""

    def __init__(
        self, plants: list[Plant], names: Names, tech_name: Callable[[Plant], str], cost_classes: set[str], notes: Notes
    ) -> None:
        self.sites = [
            Site(plant, node, far_node if len(plant.nodes) == 2 else None)
            for plant in plants
            for node, far_node in dict(zip(plant.nodes, reversed(plant.nodes), strict=True)).items()
        ]
        self.names = names
        self.tech_name = tech_name
        self.cost_classes = cost_classes
        self.notes = notes
        self.data: Tree = {}
        self.math = GroupMath()

    def _index(self, site: Site) -> Index:
        return self.names.label("node", site.node), self.tech_name(site.plant)

    def _add_flags(self, name: str, indices: list[Index], dims: Index, place: Place | None) -> str:
        """Add an input that is 1 at some indices, and return its name."""
        written = block(dict.fromkeys(indices, 1), dims)
        self.data[Key.at(name, place)] = written | {"data": 1}
        return name

    def _add_node_flags(self, group: Group, stem: str, nodes: list[str]) -> str:
        indices: list[Index] = [(self.names.label("node", node),) for node in nodes]
        return self._add_flags(f"{stem}_nodes", indices, ("nodes",), group.place)

    def _has_effect(self, group: Group, kind: str, carrier: str, members: list[Site]) -> bool:
        """Return whether both sides of a limit on a carrier have a term."""

        def has_carrier(sites: Iterator[Site] | list[Site], direction: str) -> bool:
            return any(site.plant.is_active and carrier in site.plant.carriers(direction) for site in sites)

        compared = KINDS[kind].compared_with
        others = (site for site in self.sites if site.plant.parent in compared and group.has_node(site.node))
        return (group.may_be_empty or has_carrier(members, "in" if kind == "carrier_con" else "out")) and (
            not compared or has_carrier(others, "in" if compared == words.DEMANDS else "out")
        )

    def _limit_values(self, group: Group, kind: str, sense: str, members: list[Site]) -> dict[Index, float | None]:
        """Return the values of a limit, by carrier or cost class if it has those."""
        owner, key = group.limits[kind, sense]
        over = KINDS[kind].over
        if over is None:
            return {(): self.notes.number(owner, key)}
        given = self.notes.mapping(owner, key)
        values: dict[Index, float | None] = {}
        for label in given:
            value = self.notes.number(given, label)
            if over == "carriers" and not self._has_effect(group, kind, label, members):
                cause = f"`{key}` of `{group.name}` is ignored: it has no technologies for `{label}`."
                self.notes.surprise(cause, key_place(label))
            elif over == "costs" and label not in self.cost_classes:
                cause = f"`{key}` of `{group.name}` is ignored for `{label}`: nothing has costs of that class."
                self.notes.surprise(cause + nearest(label, self.cost_classes), key_place(label))
            else:
                values[(str(label),)] = -value if kind == "carrier_con" and value else value
        return values

    def _membership(self, group: Group, kind: str, members: list[Site], nodes: list[str] | None) -> str:
        """Return how the members of a limit are best told: `all`, by `techs`, or by `sites`, besides by `nodes`."""
        within = [
            site
            for site in self.sites
            if site.plant.parent in KINDS[kind].admits and (nodes is None or site.node in nodes)
        ]
        if kind == DECISION:
            return "sites"
        if group.techs is None and len(within) == len(members):
            return "all"
        plants = {self.tech_name(site.plant) for site in members}
        return "techs" if sum(self.tech_name(site.plant) in plants for site in within) == len(members) else "sites"

    def _add_limit(self, group: Group, kind: str, sense: str, members: list[Site]) -> None:
        values = self._limit_values(group, kind, sense, members)
        given = {index: value for index, value in values.items() if value is not None}
        if not (values if kind == DECISION else given):
            return
        nodes = group.nodes and [node for node in group.nodes if any(site.node == node for site in self.sites)]
        if kind == "energy_cap_share":  # a share of the capacity at those nodes where the group has a member
            held = list(dict.fromkeys(site.node for site in members if site.plant.is_active))
            nodes = None if {site.node for site in self.sites} == set(held) else held
        membership = self._membership(group, kind, members, nodes)
        # Variants of a model share one math file, so a limit that differs in shape between them needs two names.
        shape = group.name, group.may_be_empty, kind, sense, membership, nodes is None
        key = kind if kind == DECISION else f"{kind}_{sense}"
        stem = self.names.unique("limit", shape, as_identifier(f"group_{group.name}_{key}", "group"))
        places = [self._add_node_flags(group, stem, nodes)] if nodes else []
        factors = places.copy()
        if kind == DECISION:
            indices = [
                (*self._index(site), carrier)
                for site in members
                for (carrier,) in values
                if carrier in site.plant.carriers("out")
            ]
            factors = [self._add_flags(f"{stem}_members", indices, ("nodes", "techs", "carriers"), group.place)]
        elif not members:
            factors = [self._add_flags(f"{stem}_techs", [self._index(self.sites[0])[1:]], ("techs",), group.place)]
            self.data[factors[0]]["data"] = 0
        elif membership == "sites":
            factors = [
                self._add_flags(f"{stem}_members", list(map(self._index, members)), ("nodes", "techs"), group.place)
            ]
        elif membership == "techs":
            techs = [self._index(site)[1:] for site in members]
            factors.append(self._add_flags(f"{stem}_techs", techs, ("techs",), group.place))
        if given:
            over = KINDS[kind].over
            place = place_of(*group.limits[kind, sense])
            self.data[Key.at(stem, place)] = block(given, (over,) if over else ())
            if sense == "equals" and kind != DECISION and not all(map(isfinite, given.values())):
                self.notes.add(f"`{key}` must be finite.", place)
        self.math.add(stem, kind, words.SENSES[sense], factors, places, is_planning=KINDS[kind].is_planning)

    def add(self, group: Group, *, is_operating: bool) -> None:
        """Add the limits of a group. Its members are of the parents that all of its limits admit."""
        admitted = words.PARENTS.intersection(*(KINDS[kind].admits for kind, _ in group.limits))
        sites = [
            site
            for site in self.sites
            if site.plant.parent in admitted and group.has_node(site.node) and site.is_among(group.techs)
        ]
        if group.limits and not group.may_be_empty and not any(site.plant.is_active for site in sites):
            cause = f"the group `{group.name}` is ignored: it has no technology that all of its limits apply to."
            self.notes.surprise(cause, group.place)
            return
        for kind, sense in group.limits:
            if is_operating and KINDS[kind].is_planning:
                continue
            members = [site for site in sites if kind != "net_import_share" or not group.has_node(site.far_node)]
            self._add_limit(group, kind, sense, members)


def _note_unknown_members(group: Group, definition: Tree, locations: dict[str, Tree], notes: Notes) -> None:
    techs = notes.mapping(definition, "techs")
    for written, known, what in ((group.techs, techs, "technology"), (group.nodes, locations, "location")):
        if unknown := [name for name in written or () if name.partition(":")[0] not in known]:
            cause = f"the group `{group.name}` lists `{unknown[0]}`, but there is no such {what}."
            notes.surprise(cause + nearest(unknown[0], known), group.place)


def read_groups(definition: Tree, plants: list[Plant], locations: dict[str, Tree], notes: Notes) -> list[Group]:
    """Return the groups of `group_constraints` and `model.group_share`, and those that limit all links of a kind."""
    groups = [*_group_constraints(definition, notes), *_group_shares(notes.mapping(definition, "model"), notes)]
    for group in groups:
        _note_unknown_members(group, definition, locations, notes)
    return [*groups, *_link_totals(plants, notes)]

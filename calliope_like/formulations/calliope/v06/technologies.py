"""Makes the `templates`, `techs`, `nodes` and `data_tables` of the rewritten model from its plants."""

from dataclasses import dataclass, field

import pandas as pd

from calliope_like.errors import Key, place_of
from calliope_like.formulations.calliope.v06 import vocabulary as words
from calliope_like.formulations.calliope.v06.capacities import CAPACITIES, put_installed, put_limits, rated_carrier
from calliope_like.formulations.calliope.v06.costs import put_fixed_costs, put_running_costs
from calliope_like.formulations.calliope.v06.flows import put_flows
from calliope_like.formulations.calliope.v06.geography import coordinates_of, link_length
from calliope_like.formulations.calliope.v06.layout import Entry, Tables
from calliope_like.formulations.calliope.v06.notes import Names, Notes
from calliope_like.formulations.calliope.v06.plants import Kind, Plant, Reference, exists, make_plant
from calliope_like.formulations.calliope.v06.settings import mode_of
from calliope_like.formulations.calliope.v06.timeline import LOST_IF_VARYING, Timeline
from calliope_like.formulations.calliope.v06.values import Values, tidy
from calliope_like.readers.definition import Tree, key_place

OFF = {"active": False}


@dataclass(slots=True)
class Rewriter:
    """Rewrites the plants of one model."""

    run: Tree
    locations: dict[str, Tree]
    timeline: Timeline
    names: Names
    notes: Notes
    fixed: set[str] = field(default_factory=set)  # the capacities that any plant gives an `_equals`

    def tech_name(self, plant: Plant) -> str:
        """Return the name of a plant's technology. Each link is a technology of its own."""
        if len(plant.nodes) < 2:
            return self.names.label("tech", plant.tech)
        start, end = plant.nodes
        return self.names.label("tech", f"{plant.tech}_{start}_to_{end}", (plant.tech, start, end))

    def values_of(self, plant: Plant, notes: Notes) -> Values:
        """Return the inputs of a plant."""
        values, mode = Values(), mode_of(self.run)
        put_flows(plant, self.timeline, values, notes)
        if plant.parent == "transmission":
            for name, node in zip(("link_from", "link_to"), plant.nodes, strict=False):
                values.put(name, self.names.label("node", node), plant.place)
            if len(set(plant.nodes)) < len(plant.nodes):
                values.put("link_is_loop", 1.0, plant.place)
            values.put("distance", link_length(plant, self.locations, notes), plant.place)
        if mode == "operate":
            put_installed(plant, self.fixed, values, notes)
        else:
            put_limits(plant, values, notes)
            put_fixed_costs(plant, values, notes)
        put_running_costs(plant, self.timeline, values, notes)
        if mode == "spores":
            score = notes.mapping(self.run, "spores_options").get("score_cost_class", "spores_score")
            if "energy_cap" in plant.costs.get(str(score), {}):
                values.put("spores_tracked", 1.0, plant.place, carriers=rated_carrier(plant))
        return values

    def rewrite(self, plants: list[Plant]) -> list[tuple[Plant, Values]]:
        """Return each plant with its inputs. One that is not active and has faults is left out."""
        active = [plant for plant in plants if plant.is_active]
        self.fixed = {name for name in CAPACITIES if any(f"{name}_equals" in plant.constraints for plant in active)}
        rewritten = []
        for plant in plants:
            notes = self.notes if plant.is_active else Notes()
            values = self.values_of(plant, notes)
            if plant.is_active or not notes.messages:
                rewritten.append((plant, values))
        return rewritten

    def _entry_of(self, kind: Kind, template: str | None) -> Entry:
        """Return the entry of a group or a technology, with the constants that it has wherever it stands."""
        ignored = Notes()  # what it lacks, its places may add
        plant = make_plant(kind.name, kind.parent, kind.settings, (), ignored)
        for array, owner, key in plant.values():
            if isinstance(owner[key], Reference):  # series go into tables, and so only their presence matters here
                owner[key] = 0.0 if array in LOST_IF_VARYING else pd.Series(dtype=float)
        entry = Entry(self.values_of(plant, ignored).constants())
        if template is not None:
            entry.written["template"] = template
        return entry

    def _add_entry(self, kind: Kind, groups: dict[str, Kind], templates: dict[str, Entry], roots: list[Entry]) -> Entry:
        """Return the entry of a group or a technology, as an heir of its template, which is added if it is new."""
        name = next((str(name) for name in kind.groups if name in groups), None)
        entry = self._entry_of(kind, name)
        if name is None:
            roots.append(entry)
            return entry
        if name not in templates:
            templates[name] = self._add_entry(groups[name], groups, templates, roots)
        templates[name].heirs.append(entry)
        return entry

    def _nodes(self) -> Tree:
        """Return the nodes, without their technologies."""
        coordinates = coordinates_of(self.locations, self.notes)
        if any(exists(location) and name not in coordinates for name, location in self.locations.items()):
            coordinates = {}
        nodes: Tree = {}
        for name, location in self.locations.items():
            node = nodes[Key.at(self.names.label("node", name), key_place(name))] = dict(coordinates.get(name, {}))
            if (area := self.notes.number(location, "available_area")) is not None:
                node[Key.at("available_area", place_of(location, "available_area"))] = tidy(area)
            if not exists(location):
                node |= OFF
            node["techs"] = {}
        return nodes

    def lay_out(
        self, rewritten: list[tuple[Plant, Values]], techs: dict[str, Kind], groups: dict[str, Kind], tables: Tables
    ) -> Tree:
        """Return `templates`, `techs` and `nodes`, and add the time series to `tables`."""
        by_tech: dict[str, list[tuple[Plant, Values]]] = {}
        for plant, values in rewritten:
            by_tech.setdefault(plant.tech, []).append((plant, values))
        templates: dict[str, Entry] = {}
        roots: list[Entry] = []
        written: Tree = {}
        nodes = self._nodes()
        for name, kind in techs.items():
            own = by_tech.get(name, [])
            entry = self._add_entry(kind, groups, templates, roots)
            entry.heirs = [Entry(values.constants()) for _, values in own]
            if not kind.is_on:
                entry.written |= OFF
            if kind.parent in words.LINKS:
                templates[name] = entry
            else:
                written[Key.at(self.names.label("tech", name), key_place(name))] = entry.written
                at_nodes = [(self.names.label("node", plant.nodes[0]), values) for plant, values in own]
                tables.add_series(self.names.label("tech", name), at_nodes)
            for (plant, values), heir in zip(own, entry.heirs, strict=True):
                key = Key.at(self.tech_name(plant), plant.place)
                if kind.parent in words.LINKS:
                    heir.written["template"] = str(name)
                    written[key] = heir.written
                    tables.add_series(key, [(None, values)])
                else:
                    nodes[self.names.label("node", plant.nodes[0])]["techs"][key] = heir.written
                if not plant.is_on:
                    heir.written |= OFF
        for root in roots:
            root.hand_down()
        return {
            "templates": {name: entry.written for name, entry in templates.items()},
            "techs": written,
            "nodes": nodes,
        }

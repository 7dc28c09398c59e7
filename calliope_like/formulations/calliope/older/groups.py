"""Writes out `inherit`, with which a model of dev3 took keys from its `tech_groups` and `node_groups`."""

from calliope_like.errors import Faults, Key, located, nearest, place_of, warn
from calliope_like.files.yaml import copied
from calliope_like.formulations.calliope.older.releases import DEV3, GROUPS, entries, heirs
from calliope_like.readers.definition import Tree, apply_templates, branch


def write_out_groups(definition: Tree, release: int, origin: str) -> None:
    """Give each technology and node the keys that it inherits, in place, and remove the groups.

    From dev4 on, an `inherit` that names no group was an input that nothing read. It is removed with a warning.
    """
    for dim in ("nodes", "techs"):  # a group of nodes may bring technologies that inherit
        groups = branch(definition, GROUPS[dim])
        inheriting = heirs(definition, dim)
        faults = Faults()
        idle = []
        for entry in (*inheriting, *entries(definition, GROUPS[dim]).values()):
            if "inherit" not in entry:
                continue
            place = place_of(entry, "inherit")
            name = entry.pop("inherit")
            if name is None or str(name) in groups:
                entry[Key.at("template", place)] = name
            elif release == DEV3:
                faults.add(f"there is no `{name}` under `{GROUPS[dim]}`.{nearest(name, groups)}", place)
            else:
                idle.append(place)
        faults.raise_any()
        for place in dict.fromkeys(idle):
            cause = "`inherit` has no effect since Calliope 0.7.0.dev4. To take keys from a template, write `template`."
            warn(located(place or origin, cause), name="older_spelling")
        for entry in inheriting:
            if "template" in entry:
                written_out = apply_templates({"templates": groups, "entry": entry}, origin)["entry"]
                entry.clear()
                entry.update(copied(written_out))
        definition.pop(GROUPS[dim], None)

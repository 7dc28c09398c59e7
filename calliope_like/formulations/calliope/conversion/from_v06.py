"""Converts the variants of a Calliope 0.6 model."""

from dataclasses import replace
from pathlib import Path

from calliope_like.errors import ModelError, located, place_of, warn
from calliope_like.files.yaml import plain
from calliope_like.formulations.calliope.conversion.folder import Folder
from calliope_like.formulations.calliope.v06 import extra_math
from calliope_like.formulations.calliope.v06.notes import Names, Notes, as_identifier
from calliope_like.formulations.calliope.v06.reading import split_newer_settings
from calliope_like.formulations.calliope.v06.series import Sheets
from calliope_like.formulations.calliope.v06.translation import Translation, math_names, shared_math, translate
from calliope_like.language.schema import validate
from calliope_like.readers.definition import Tree
from calliope_like.readers.notices import list_some

# Why Calliope 0.7.0 cannot run a model with some math.
BEYOND_0_7_0 = {
    "step_lengths": "timesteps whose lengths do not follow from their labels",
    "whole_horizons": "the way in which Calliope 0.6 cuts the last horizons short",
    "day_order": "representative days that are not in order of date",
}


class FromV06:
    """Converts one variant after another, and then gives them all the same math file."""

    release = "0.6"

    def __init__(self, path: Path, folder: Folder) -> None:
        self.path = path
        self.folder = folder
        self.sheets = Sheets({})
        self.names = Names(strict=True)
        self.notes = Notes()
        self.translations: list[Translation] = []

    def add(self, written: Tree) -> None:
        """Convert the model with some overrides applied, or raise a `ModelError`."""
        definition, newer = split_newer_settings(written)
        if newer:
            key = next(iter(newer))
            cause = f"`{key}` is a section of Calliope 0.7. Take it out, and add it again to the converted model."
            raise ModelError(located(place_of(written, key), cause))
        notes, origin = Notes(), str(self.path)
        translation = translate(
            definition, self.path.parent, origin, self.sheets, self.names, notes, keep_inactive=True
        )
        validate({"config": translation.definition["config"]}, "model", origin)
        for name, frame in translation.frames.items():
            translation.definition["data_tables"][name]["table"] = self.folder.add_table(name, frame)
        self.translations.append(replace(translation, frames={}))
        self.notes.surprises = notes.surprises | self.notes.surprises

    def finish(self) -> list[tuple[Tree, list[str]]]:
        """Return the definition of each variant, with what in it Calliope 0.7.0 cannot run."""
        self.notes.warn_of_surprises()
        if changed := self.names.changed():
            pairs = [f"{old}` is now `{new}" for old, new in changed.items()]
            warn(
                f"Calliope 0.7 takes only letters, digits and underscores in names, so {list_some(pairs)}.",
                name="names_changed",
            )
        paths = {}
        if shared := shared_math(self.translations):
            heading = "What this model needs from the math of Calliope 0.6, beyond that of 0.7.0."
            paths[extra_math.NAME] = self.folder.add_math("math.yaml", shared, heading)
        for name in extra_math.SWITCHES:
            if any(name in translation.switches for translation in self.translations):
                heading = f"Math for {BEYOND_0_7_0[name.removesuffix('_inter_cluster')]}."
                paths[name] = self.folder.add_math(f"math_{name}.yaml", extra_math.part(name), heading)
        variants = []
        for translation in self.translations:
            definition = plain(translation.definition)
            init = definition["config"]["init"]
            init["extra_math"] = math_names(translation, self.translations, bool(shared))
            if paths:
                init["math_paths"] = paths
            beyond = [BEYOND_0_7_0[name] for name in translation.switches if name in BEYOND_0_7_0]
            if odd := sorted(label for label in translation.labels if as_identifier(label, "label") != label):
                beyond.append(f"names of carriers or cost classes such as `{odd[0]}`")
            variants.append((definition, beyond))
        return variants

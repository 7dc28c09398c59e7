"""The example models that ship with the project, under the names of Calliope's. Each takes `read_yaml`'s arguments.

They are not Calliope's models, but have the labels and dates that its example notebooks select.
"""

from typing import Any

from calliope_like.model import Model, read_yaml
from calliope_like.resources import shipped

__all__ = ["milp", "national_scale", "operate", "operate_milp", "time_clustering", "time_resampling", "urban_scale"]


def _example(folder: str, own: str | None, /, scenario: str | None = None, *args: Any, **kwargs: Any) -> Model:
    chosen = ",".join(filter(None, (own, scenario))) or None
    return read_yaml(shipped("example_models") / folder / "model.yaml", chosen, *args, **kwargs)


def national_scale(*args: Any, **kwargs: Any) -> Model:
    """Return `national_scale`: sun, wind and diesel on an island."""
    return _example("national_scale", None, *args, **kwargs)


def time_clustering(*args: Any, **kwargs: Any) -> Model:
    """Return `national_scale` with representative days."""
    return _example("national_scale", "time_clustering", *args, **kwargs)


def time_resampling(*args: Any, **kwargs: Any) -> Model:
    """Return `national_scale` with longer timesteps."""
    return _example("national_scale", "time_resampling", *args, **kwargs)


def urban_scale(*args: Any, **kwargs: Any) -> Model:
    """Return `district_heating`: heat, electricity and gas in a town."""
    return _example("district_heating", None, *args, **kwargs)


def milp(*args: Any, **kwargs: Any) -> Model:
    """Return `district_heating` with whole units."""
    return _example("district_heating", "milp", *args, **kwargs)


def operate(*args: Any, **kwargs: Any) -> Model:
    """Return `district_heating` in operate mode."""
    return _example("district_heating", "operate", *args, **kwargs)


def operate_milp(*args: Any, **kwargs: Any) -> Model:
    """Return `district_heating` in operate mode, with whole units."""
    return _example("district_heating", "operate_milp", *args, **kwargs)

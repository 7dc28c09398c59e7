"""The example models that ship with the project, under the names of Calliope's. Each takes `read_yaml`'s arguments.

They are of the same kind as Calliope's, with other technologies, nodes and dates.
"""

from typing import Any

from calliope_like.model import Model, read_yaml
from calliope_like.resources import shipped

__all__ = ["milp", "national_scale", "operate", "operate_milp", "time_clustering", "time_resampling", "urban_scale"]

# Calliope's names of scenarios that have others here.
_SCENARIOS = {"time_clustering": "clustered", "time_resampling": "resampled"}


def _example(folder: str, own: str | None, /, scenario: str | None = None, *args: Any, **kwargs: Any) -> Model:
    names = [name.strip() for part in (own, scenario) if part for name in part.split(",")]
    chosen = ",".join(_SCENARIOS.get(name, name) for name in names) or None
    return read_yaml(shipped("example_models") / folder / "model.yaml", chosen, *args, **kwargs)


def national_scale(*args: Any, **kwargs: Any) -> Model:
    """Return `power_system`: plants, stores and lines in four regions."""
    return _example("power_system", None, *args, **kwargs)


def time_clustering(*args: Any, **kwargs: Any) -> Model:
    """Return `power_system` with representative days."""
    return _example("power_system", "clustered", *args, **kwargs)


def time_resampling(*args: Any, **kwargs: Any) -> Model:
    """Return `power_system` with longer timesteps."""
    return _example("power_system", "resampled", *args, **kwargs)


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

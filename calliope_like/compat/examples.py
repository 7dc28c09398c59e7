"""The example models that ship with the project, under the names of Calliope's. Each takes `read_yaml`'s arguments.

They are not Calliope's models, but have the labels and dates that its example notebooks select.
"""

from typing import Any

from calliope_like.model import Model, read_yaml
from calliope_like.resources import shipped

__all__ = ["milp", "national_scale", "operate", "operate_milp", "time_clustering", "time_resampling", "urban_scale"]


def _example(folder: str, own_scenario: str | None, /, scenario: str | None = None, *args: Any, **kwargs: Any) -> Model:
    """Read an example, with the caller's `scenario` applied after the one that makes it this example."""
    chosen = ",".join(name for name in (own_scenario, scenario) if name) or None
    return read_yaml(shipped("example_models") / folder / "model.yaml", chosen, *args, **kwargs)


def national_scale(*args: Any, **kwargs: Any) -> Model:
    """Read `national_scale`: sun, wind and diesel on an island.

    Parameters
    ----------
    *args, **kwargs
        The arguments of `read_yaml` that follow the file.

    Returns
    -------
    Model
        The example, which is not built yet.

    Raises
    ------
    ModelError
        If a scenario or an override does not fit it.
    """
    return _example("national_scale", None, *args, **kwargs)


def time_clustering(*args: Any, **kwargs: Any) -> Model:
    """Read `national_scale` with representative days.

    Parameters
    ----------
    *args, **kwargs
        The arguments of `read_yaml` that follow the file.

    Returns
    -------
    Model
        The example, which is not built yet.

    Raises
    ------
    ModelError
        If a scenario or an override does not fit it.
    """
    return _example("national_scale", "time_clustering", *args, **kwargs)


def time_resampling(*args: Any, **kwargs: Any) -> Model:
    """Read `national_scale` with longer timesteps.

    Parameters
    ----------
    *args, **kwargs
        The arguments of `read_yaml` that follow the file.

    Returns
    -------
    Model
        The example, which is not built yet.

    Raises
    ------
    ModelError
        If a scenario or an override does not fit it.
    """
    return _example("national_scale", "time_resampling", *args, **kwargs)


def urban_scale(*args: Any, **kwargs: Any) -> Model:
    """Read `district_heating`: heat, electricity and gas in a town.

    Parameters
    ----------
    *args, **kwargs
        The arguments of `read_yaml` that follow the file.

    Returns
    -------
    Model
        The example, which is not built yet.

    Raises
    ------
    ModelError
        If a scenario or an override does not fit it.
    """
    return _example("district_heating", None, *args, **kwargs)


def milp(*args: Any, **kwargs: Any) -> Model:
    """Read `district_heating` with whole units.

    Parameters
    ----------
    *args, **kwargs
        The arguments of `read_yaml` that follow the file.

    Returns
    -------
    Model
        The example, which is not built yet.

    Raises
    ------
    ModelError
        If a scenario or an override does not fit it.
    """
    return _example("district_heating", "milp", *args, **kwargs)


def operate(*args: Any, **kwargs: Any) -> Model:
    """Read `district_heating` in operate mode.

    Parameters
    ----------
    *args, **kwargs
        The arguments of `read_yaml` that follow the file.

    Returns
    -------
    Model
        The example, which is not built yet.

    Raises
    ------
    ModelError
        If a scenario or an override does not fit it.
    """
    return _example("district_heating", "operate", *args, **kwargs)


def operate_milp(*args: Any, **kwargs: Any) -> Model:
    """Read `district_heating` in operate mode, with whole units.

    Parameters
    ----------
    *args, **kwargs
        The arguments of `read_yaml` that follow the file.

    Returns
    -------
    Model
        The example, which is not built yet.

    Raises
    ------
    ModelError
        If a scenario or an override does not fit it.
    """
    return _example("district_heating", "operate_milp", *args, **kwargs)

"""The functions that read a `Model` from files or from a dictionary."""

from collections.abc import Callable, Mapping
from pathlib import Path
from typing import Any

import pandas as pd

from calliope_like.errors import ModelError
from calliope_like.files.writing import PathLike
from calliope_like.model.model import Model
from calliope_like.readers import load
from calliope_like.readers.definition import listed
from calliope_like.readers.detection import is_netcdf
from calliope_like.readers.source import Source
from calliope_like.tables import TableSet


def _new_model(read_source: Callable[[], Source]) -> Model:
    return Model.__new__(Model)._read(lambda: (read_source(), TableSet()), {})


def _restore(path: Path, extra_math: Any, init: dict[str, Any]) -> Model:
    """Return a saved model, with `extra_math` added to its own and the settings in `init` applied."""
    from calliope_like.results.netcdf.read import read_model

    def read_saved() -> tuple[Source, TableSet]:
        source, results = read_model(path)
        if extra_math is not None:
            init["extra_math"] = [*source.config["init"]["extra_math"], *listed(extra_math)]
        return source, results

    return Model.__new__(Model)._read(read_saved, init)


def read(
    path: PathLike,
    format: str | None = None,
    scenario: str | None = None,
    override_dict: dict[str, Any] | None = None,
    extra_math: Any = None,
    otoole_config: PathLike | None = None,
    mathprog_model: PathLike | None = None,
    **init: Any,
) -> Model:
    """Read a model of any formulation, or a saved one.

    Parameters
    ----------
    path : str or Path
        A YAML, MathProg or NetCDF file, a workbook, or a folder of CSV files.
    format : str, optional
        `calliope`, `osemosys`, `osemosys-muio`, `message`, `energyrt`, `mathprog`, `netcdf`, or the name of a
        formulation from another package. By default it is detected.
    scenario : str, optional
        Names of scenarios or overrides, separated by commas.
    override_dict : dict, optional
        Changes to the definition, applied after the scenario. Keys may be dotted.
    extra_math : path, dict or list of them, optional
        Math to lay over the formulation's own.
    otoole_config : str or Path, optional
        The otoole configuration of an OSeMOSYS folder or workbook.
    mathprog_model : str or Path, optional
        A MathProg model file, whose equations take the place of the formulation's.
    **init
        Settings of `config.init`; also `math_dict` and `data_table_dfs`, as in `read_yaml`.

    Returns
    -------
    Model
        The model, which is not built yet.

    Raises
    ------
    ModelError
        If a file is missing or has a fault. The message gives the file, the line and the cause.
    """
    path = Path(path).expanduser()
    if format == "netcdf" or (format is None and is_netcdf(path)):
        if scenario or override_dict or otoole_config or mathprog_model:
            raise ModelError(f"{path}: a saved model takes no scenario, overrides, otoole configuration or model file.")
        return _restore(path, extra_math, init)
    config = None if otoole_config is None else Path(otoole_config).expanduser()
    if mathprog_model is not None:
        init["mathprog_model"] = Path(mathprog_model).expanduser()
    options = {"extra_math": extra_math, "otoole_config": config, **init}
    return _new_model(lambda: load.read_source(path, format, scenario, override_dict, **options))


def read_yaml(
    file: PathLike,
    scenario: str | None = None,
    override_dict: dict[str, Any] | None = None,
    math_dict: dict[str, Any] | None = None,
    data_table_dfs: dict[str, pd.DataFrame] | None = None,
    **init: Any,
) -> Model:
    """Read a model from a YAML file.

    Parameters
    ----------
    file : str or Path
        The model file, or a folder that holds a `model.yaml`.
    scenario : str, optional
        Names of scenarios or overrides, separated by commas.
    override_dict : dict, optional
        Changes to the definition, applied after the scenario. Keys may be dotted.
    math_dict : dict, optional
        Math by name. It is merged into the math file of that name, or applies if `extra_math` lists the name.
    data_table_dfs : dict, optional
        DataFrames that `data_tables` can name in place of files.
    **init
        Settings of `config.init`. Names in `extra_math` replace the model's own list.

    Returns
    -------
    Model
        The model, which is not built yet.

    Raises
    ------
    ModelError
        If a file is missing or has a fault. The message gives the file, the line and the cause.
    """
    options = {"math_dict": math_dict, "data_table_dfs": data_table_dfs, **init}
    return _new_model(lambda: load.source_from_yaml(Path(file).expanduser(), scenario, override_dict, **options))


def read_dict(
    model_definition: Mapping[str, Any],
    scenario: str | None = None,
    override_dict: dict[str, Any] | None = None,
    math_dict: dict[str, Any] | None = None,
    data_table_dfs: dict[str, pd.DataFrame] | None = None,
    definition_path: PathLike | None = None,
    **init: Any,
) -> Model:
    """Read a model from what a YAML file would hold.

    Parameters
    ----------
    model_definition : mapping
        The model. Keys may be dotted.
    scenario : str, optional
        Names of scenarios or overrides, separated by commas.
    override_dict : dict, optional
        Changes to the definition, applied after the scenario. Keys may be dotted.
    math_dict : dict, optional
        Math by name. It is merged into the math file of that name, or applies if `extra_math` lists the name.
    data_table_dfs : dict, optional
        DataFrames that `data_tables` can name in place of files.
    definition_path : str or Path, optional
        The file or folder that paths in the model are relative to. By default, the working folder.
    **init
        Settings of `config.init`. Names in `extra_math` replace the model's own list.

    Returns
    -------
    Model
        The model, which is not built yet.

    Raises
    ------
    ModelError
        If the definition, or a file that it names, has a fault.
    """
    options = {"math_dict": math_dict, "data_table_dfs": data_table_dfs, "definition_path": definition_path, **init}
    return _new_model(lambda: load.source_from_dict(model_definition, scenario, override_dict, **options))


def read_netcdf(path: PathLike, **init: Any) -> Model:
    """Restore a model saved by `Model.to_netcdf` or by Calliope 0.7.0.

    Parameters
    ----------
    path : str or Path
        The NetCDF file.
    **init
        Settings of `config.init` to change, such as `subset`, `resample`, `mode` or `extra_math`.

    Returns
    -------
    Model
        The model with its results, if it had any. It is not built.

    Raises
    ------
    ModelError
        If the file is missing, damaged, from a newer release or not a saved model.
    """
    return _restore(Path(path).expanduser(), None, init)

"""The `--save_*` flags: checked before the solve, and carried out so that no fault costs its results."""

import os
import tempfile
import time
from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING

from calliope_like.cli.options import Flags
from calliope_like.cli.terminal import Terminal, cause_of
from calliope_like.errors import Faults, warn

if TYPE_CHECKING:
    from calliope_like.model import Model

# The flags that save a model, in the order in which they are carried out. NetCDF holds everything, so it is first.
SAVES = ("save_netcdf", "save_csv", "save_excel", "save_iamc", "save_as", "save_report")
# The flags that can save a model that has no results.
SAVE_INPUTS_TOO = ("save_netcdf", "save_csv")
# The flags that are short for `--save_as` with a format.
FORMAT_FLAGS = {"save_excel": "excel", "save_iamc": "iamc"}


@dataclass(frozen=True, slots=True)
class Save:
    """One file or folder that the user has asked for. `format` is set if the formulation has to provide the writer."""

    flag: str
    path: str
    format: str | None = None

    def carry_out(self, model: "Model", allow_overwrite: bool) -> None:
        """Write the file or folder."""
        if self.format is not None:
            model.save_as(self.format, self.path)
        elif self.flag == "save_netcdf":
            model.to_netcdf(self.path)
        elif self.flag == "save_csv":
            model.to_csv(self.path, allow_overwrite=allow_overwrite)
        else:
            model.to_report(self.path)


def _requested_saves(flags: Flags, names: Iterable[str] = SAVES) -> list[Save]:
    """Return what the flags of these names ask for."""
    saves = []
    for flag in names:
        if flag == "save_as":
            saves += [Save(flag, path, format) for format, path in flags[flag]]
        elif flags[flag] is not None:
            saves.append(Save(flag, flags[flag], FORMAT_FLAGS.get(flag)))
    return saves


def check_paths(flags: Flags) -> None:
    """Raise a `ModelError` unless every `--save_*` path can be written without overwriting the model or another."""
    from calliope_like.files.writing import check_writable
    from calliope_like.readers.detection import is_netcdf
    from calliope_like.results.csv import check_folder

    model_file = Path(flags["model_file"]).expanduser().resolve()
    taken = {model_file: "the model itself"}
    faults = Faults()
    for save in _requested_saves(flags, [flag for flag in flags if flag.startswith("save_")]):
        with faults.caught():
            if save.flag == "save_csv":
                check_folder(save.path, flags["allow_overwrite"])
            else:
                check_writable(save.path, folder=save.flag == "save_logs")
            target = Path(save.path).expanduser().resolve()
            is_saved_back = save.flag == "save_netcdf" and target == model_file and is_netcdf(target)
            if save.flag != "save_logs" and not is_saved_back:
                if target in taken:
                    faults.add(f"--{save.flag} would overwrite {taken[target]}.", save.path)
                taken[target] = f"what --{save.flag} saves"
    faults.raise_any()


def check_formulation(flags: Flags, model: "Model") -> None:
    """Raise a `ModelError`, before the solve, if this model cannot be saved in one of the ways asked for."""
    from calliope_like.results.saved import check_can_save

    if flags["save_report"]:
        from calliope_like.results.report.figures import require_extra

        require_extra()
    for save in _requested_saves(flags):
        if save.format is not None:
            check_can_save(save.format, model._source, save.path)


def rescue(terminal: Terminal, model: "Model") -> None:
    """Save the model, with every result that can be worked out, in the working folder or else the temporary one."""
    from calliope_like.compiler.solved import SHADOW_PRICE
    from calliope_like.results.netcdf.write import write_netcdf
    from calliope_like.tables import TableSet

    results = model._results
    tables = {}
    prices = [SHADOW_PRICE + name for name in model.config.solve.shadow_prices]
    # Even listing lazy results can fail, so each possible name is tried alone.
    is_lazy = not isinstance(results.tables, dict)
    names = [*model._source.math.components, *prices] if is_lazy else list(results.tables)
    for name in names:
        try:
            if name in results.tables:
                tables[name] = results.tables[name]
        except Exception:
            warn(f"The result `{name}` could not be worked out, and is not in the rescue copy.", name="not_saved")
    for folder in dict.fromkeys((Path.cwd(), Path(tempfile.gettempdir()))):
        path = folder / f"rescued-{time.strftime('%Y%m%d-%H%M%S')}-{os.getpid()}.nc"
        try:
            write_netcdf(model._source, TableSet(results.labels, tables), path)
        except Exception as error:
            warn(f"No rescue copy could be saved in {path.parent}: {cause_of(error)}", name="not_saved")
        else:
            terminal.complain("Rescued", f"the solved model is in {path}", "bold green")
            return


def save_all(terminal: Terminal, model: "Model", flags: Flags) -> bool:
    """Carry out every save, whatever happens to the others. Tell whether all succeeded."""
    saved: list[Save] = []
    has_failed = False
    for save in _requested_saves(flags):
        if save.flag not in SAVE_INPUTS_TOO and not model.is_solved:
            warn(f"{save.path} is not saved, as there are no results.", name="not_saved")
            continue
        try:
            with terminal.step("save", f"Saving {save.path}"):
                save.carry_out(model, flags["allow_overwrite"])
        except Exception as error:
            terminal.error(error)
            has_failed = True
        else:
            saved.append(save)
    if has_failed and model.is_solved and not any(save.flag == "save_netcdf" for save in saved):
        rescue(terminal, model)
    for save in saved:
        terminal.fact("Saved", save.path)
    return not has_failed

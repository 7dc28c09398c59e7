"""The `--save_*` flags: checked before the solve, and carried out so that no fault costs its results."""

import os
import tempfile
import time
from collections.abc import Callable
from pathlib import Path
from typing import TYPE_CHECKING

from calliope_like.cli.options import Flags
from calliope_like.cli.terminal import Terminal, cause_of
from calliope_like.errors import Faults

if TYPE_CHECKING:
    from calliope_like.model import Model

# In the order in which they are written: the NetCDF file holds everything, so it is first.
SAVES: dict[str, Callable[["Model", str, Flags], None]] = {
    "save_netcdf": lambda model, path, flags: model.to_netcdf(path),
    "save_csv": lambda model, path, flags: model.to_csv(path, allow_overwrite=flags["allow_overwrite"]),
    "save_excel": lambda model, path, flags: model.to_excel(path),
    "save_iamc": lambda model, path, flags: model.to_iamc(path),
    "save_report": lambda model, path, flags: model.to_report(path),
}
NEED_RESULTS = ("save_excel", "save_iamc", "save_report")


def check_paths(flags: Flags) -> None:
    from calliope_like.files.writing import check_writable
    from calliope_like.results.csv import check_folder
    from calliope_like.results.saved import is_netcdf

    faults, model_file = Faults(), Path(flags["model_file"]).expanduser().resolve()
    taken = {model_file: "the model itself"}
    for flag, path in flags.items():
        if not flag.startswith("save_") or path is None:
            continue
        with faults.caught():
            if flag == "save_csv":
                check_folder(path, flags["allow_overwrite"])
            else:
                check_writable(path, folder=flag == "save_logs")
            target = Path(path).expanduser().resolve()
            saved_back = flag == "save_netcdf" and target == model_file and is_netcdf(target)
            if flag != "save_logs" and not saved_back:
                if target in taken:
                    faults.add(f"--{flag} would overwrite {taken[target]}.", path)
                taken[target] = f"what --{flag} saves"
    faults.raise_any()


def check_formulation(flags: Flags, model: "Model") -> None:
    from calliope_like.results.saved import check_message_file

    if flags["save_report"]:
        from calliope_like.results.report.figures import require_extra

        require_extra()
    if flags["save_excel"]:
        check_message_file("excel", model._source, flags["save_excel"])
    if flags["save_iamc"]:
        check_message_file("iamc", model._source, flags["save_iamc"])


def rescue(terminal: Terminal, model: "Model") -> None:
    """Save the model, with every result that can be worked out, in the working folder or else the temporary one."""
    from calliope_like.compiler.solved import SHADOW_PRICE
    from calliope_like.results.netcdf.write import write_netcdf
    from calliope_like.tables import TableSet

    results, tables = model._results, {}
    prices = [SHADOW_PRICE + name for name in model.config.solve.shadow_prices]
    # Even listing lazy results can fail, so each possible name is tried alone.
    for name in results.tables if isinstance(results.tables, dict) else [*model._source.math.components, *prices]:
        try:
            if name in results.tables:
                tables[name] = results.tables[name]
        except Exception:
            terminal.warning(f"The result `{name}` could not be worked out, and is not in the rescue copy.")
    for folder in dict.fromkeys((Path.cwd(), Path(tempfile.gettempdir()))):
        path = folder / f"rescued-{time.strftime('%Y%m%d-%H%M%S')}-{os.getpid()}.nc"
        try:
            write_netcdf(model._source, TableSet(results.labels, tables), path)
        except Exception as error:
            terminal.warning(f"No rescue copy could be saved in {path.parent}: {cause_of(error)}")
        else:
            terminal.complain("Rescued", f"the solved model is in {path}", "bold green")
            return


def save_all(terminal: Terminal, model: "Model", flags: Flags) -> bool:
    """Carry out every save, whatever happens to the others. Tell whether all succeeded."""
    saved = {}
    for flag, save in SAVES.items():
        if flags[flag] is None:
            continue
        if flag in NEED_RESULTS and not model.is_solved:
            terminal.warning(f"{flags[flag]} is not saved, as there are no results.")
            continue
        try:
            with terminal.step("save", f"Saving {flags[flag]}"):
                save(model, flags[flag], flags)
        except Exception as error:
            terminal.error(error)
            saved[flag] = False
        else:
            saved[flag] = True
    if not all(saved.values()) and model.is_solved and not saved.get("save_netcdf"):
        rescue(terminal, model)
    for flag in filter(saved.get, saved):
        terminal.fact("Saved", flags[flag])
    return all(saved.values())

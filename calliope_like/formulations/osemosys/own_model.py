"""What OSeMOSYS adds to the reading of a study's own model file, and the warning of one that is not named."""

from collections.abc import Collection
from dataclasses import replace
from math import isnan
from pathlib import Path

from calliope_like.errors import as_called, warn
from calliope_like.formulations.osemosys.names import MUIO, STANDARD, best_fitting_variant
from calliope_like.language.layering import merge_layers, merge_trees
from calliope_like.language.math import Layer
from calliope_like.mathprog.recognition import digest_of_equations, is_model_file
from calliope_like.readers.math_files import Library, shipped_layer

VARIANT_FILES = {STANDARD: "osemosys/standard", MUIO: "osemosys/muio"}
# The `digest_of_equations` of the model files that the shipped math follows: the long, short and fast files of OSeMOSYS
# at v1.0.1 and at commit 9520268, and MUIO 5.4.
STOCK_DIGESTS = frozenset(
    {
        "2ac94dcdde132682",
        "3d54e4dfb5cb5cab",
        "a6281f0e5abc836a",
        "d867c411be0f37fd",
        "0ae209b770c7554a",
        "3109c303f7a00ca3",
    }
)
MODEL_SUFFIXES = (".txt", ".mod", ".gmpl", ".mpl", ".mathprog", ".model")
LARGEST_MODEL_FILE = 2**22  # bytes


def variant_like(names: Collection[str]) -> Layer:
    """Return the math of the variant that is closest to a model file, with that file's name for the set of fuels."""
    layer = shipped_layer(VARIANT_FILES[best_fitting_variant(names) or STANDARD])
    rename = {"FUEL": "COMMODITY"} if "COMMODITY" in names and "FUEL" not in names else {"COMMODITY": "FUEL"}
    return replace(layer, content=layer.content | {"rename": rename})


def with_stock_defaults(library: Library) -> Library:
    """Give the parameters of a study's own math otoole's defaults. Without a config, tables state none."""
    own = merge_layers([library["base"]], validated=True)
    stock = merge_layers([variant_like(own.components.keys())]).section("parameters")
    defaults = {
        name: {"default": stock[name].default}
        for name, item in own.section("parameters").items()
        if name in stock and not item.is_derived and isnan(item.default) and not isnan(stock[name].default)
    }
    content = merge_trees({"parameters": defaults}, library["base"].content)
    return library | {"base": replace(library["base"], content=content)}


def warn_of_model_files_beside(path: Path) -> None:
    """Warn if a model file with equations other than the shipped ones lies beside the data in `path`."""
    folders = [path, path.parent if path.name else path.resolve().parent] if path.is_dir() else [path.parent]
    files = [file for folder in folders for file in sorted(folder.glob("*")) if _may_be_model_file(file, path)]
    own = [str(file) for file in files if is_model_file(file) and digest_of_equations(file) not in STOCK_DIGESTS]
    if own:
        argument = as_called(python=f"`mathprog_model={own[0]!r}`", command=f"--mathprog_model {own[0]}")
        subject = f"The model file {own[0]} lies" if len(own) == 1 else f"The model files {', '.join(own)} lie"
        warn(
            f"{subject} beside the data, with equations other than those of OSeMOSYS 1.0.1 and MUIO 5.4. The shipped "
            f"equations are solved, which may be another problem. To solve the study's own, add {argument}.",
            name="own_equations",
        )


def _may_be_model_file(file: Path, data: Path) -> bool:
    try:
        is_small = file.is_file() and file.stat().st_size <= LARGEST_MODEL_FILE
    except OSError:
        return False
    return is_small and file.suffix.lower() in MODEL_SUFFIXES and file != data

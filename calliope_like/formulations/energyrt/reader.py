"""Reads the data file that energyRt v0.50 writes for GLPK, and refuses those that its math would get wrong.

The file has no equations. Where its author's model had others than v0.50's, the signs are the names in it and, if it
is still there, the model file that energyRt wrote beside it.
"""

import re
from collections.abc import Collection
from pathlib import Path

from calliope_like.errors import Faults, ModelError, located, option, warn
from calliope_like.files.mathprog import statement_names
from calliope_like.files.text import read_bytes, read_text
from calliope_like.language.math import Math
from calliope_like.mathprog.recognition import digest_of_equations, is_model_file
from calliope_like.readers.draft import Draft
from calliope_like.readers.math_files import shipped_layer
from calliope_like.readers.mathprog import fill_from_mathprog
from calliope_like.readers.places import InputPlaces
from calliope_like.readers.request import ReadRequest

# The dummy set with which every version opens the file.
OPENER = "FORIF"
# Names that no other formulation has, for files that were written by hand or have lost that set.
TELLTALES = frozenset({OPENER, "mvTotalCost", "mvBalance", "mCommSlice", "pSliceShare", "pTimesliceShare"})
# A name that only later versions write, and those versions. The newest come first, as they have the older signs too.
LATER_VERSIONS = {
    "timeslice": "0.80 or later, such as 0.85",
    "pTimesliceShare": "0.80 or later, such as 0.85",
    "mTechFixom": "0.50.09 or later",
}
# energyRt makes these names from the one that the user gave to a constraint or a cost.
USER_CONSTRAINT = re.compile(r"(?:mCnsForEach|pCnsRhs)(\w+)|(?:mCns|pCnsMult)(\w+)_\d+|[mp]Cns(\w*)")
USER_COST = re.compile(r"[mp]Costs(\w*)")
USER_COSTS = "vTotalUserCosts"
# What energyRt's R code works out from a parameter. The equations read only the latter.
WORKED_OUT_BEFOREHAND = {
    "pDiscount": "pDiscountFactorMileStone",
    "pTechInvcost": "pTechEac",
    "pStorageInvcost": "pStorageEac",
    "pTradeInvcost": "pTradeEac",
}
MODEL_FILE = "energyRt.mod"
# The `digest_of_equations` of v0.50.0's model file: as it is shipped, and as R writes it without user costs.
STOCK_DIGESTS = frozenset({"ee5d97f2cb8d479b", "fc68015a3abc6c08"})
# A key with which a user's math restates what their model file has changed, or replaces that file altogether.
RESTATED = re.compile(rf"'(eqCns\w*|eqTechRetUp|{USER_COSTS}|standalone)':")
EQUATION = re.compile(r"^\s*s\.t\.\s+(\w+)", re.MULTILINE)


def is_energyrt_data(path: Path) -> bool:
    """Return whether a file is MathProg data with a name that only energyRt has."""
    return not TELLTALES.isdisjoint(statement_names(path))


def changed_model_file(request: ReadRequest) -> Path | None:
    """Return the model file beside the data, unless its equations are v0.50.0's or the user's math restates them."""
    source = request.path_in("source")
    if source is None or "base" in request.library:
        return None
    candidates = (source.with_suffix(".mod"), source.with_name(MODEL_FILE))
    path = next(filter(is_model_file, candidates), None)
    if path is None or digest_of_equations(path) in STOCK_DIGESTS:
        return None
    applied = [
        request.library[name] for name in ("base+", *request.config["init"]["extra_math"]) if name in request.library
    ]
    if any(RESTATED.search(str(layer.content)) for layer in applied):
        return None
    warn(
        f"{path}: its equations are not the stock ones of energyRt 0.50.0, so they are translated and solved.",
        name="own_equations",
    )
    return path


def _refuse_missing_user_math(path: Path, names: Collection[str], equations: Collection[str], math: Math) -> None:
    """Refuse a file with traces of user constraints or costs whose equations the math does not have."""
    faults = Faults()
    for name, traces in _find_user_constraints(names, equations, path.with_suffix(".mod")).items():
        if not _mentions(math, f"eqCns{name}"):
            faults.add(
                f"the user constraint `{name}` ({', '.join(traces)}) has its equation in energyRt's model file, not in "
                f"the data. Put {MODEL_FILE} beside the data, or write it as the constraint `eqCns{name}` in a math "
                "file and give that with `--math`.",
                str(path),
            )
    if not _has_own_costs(math):
        costs: dict[str, list[str]] = {}
        for name in names:
            if match := USER_COST.fullmatch(name):
                costs.setdefault(match[1], []).append(name)
        for name, traces in costs.items():
            faults.add(_cost_refusal(f"the user cost `{name}` ({', '.join(traces)})"), str(path))
    faults.raise_any()


def read_data_file(draft: Draft, path: Path) -> None:
    """Add the data in `path` to the draft, or refuse a file whose equations the math does not have."""
    math = draft.math
    names = statement_names(path)
    for sign, version in LATER_VERSIONS.items():
        if sign in names and sign not in math.components:
            raise _other_version_error(path, version, f"it has `{sign}`")
    model_file = path.with_suffix(".mod")
    equations = EQUATION.findall(read_bytes(model_file).decode("latin-1")) if model_file.is_file() else []

    _refuse_missing_user_math(path, names, equations, math)

    def is_passed_over(name: str) -> bool:
        # The data of a user's constraint or cost is read only if their math declares it, and so gives its columns.
        return name == OPENER or (name.startswith(("mCns", "pCns", "mCosts", "pCosts")) and name not in math.components)

    fill_from_mathprog(draft, path, skip=is_passed_over)
    _refuse_unless_whole(path, names, math)
    # energyRt writes tuples with unknown labels into mappings that no equation reads: mSupSpan has all the regions of
    # a supply even if the model has only some of them.
    draft.drop_unknown_labels(shipped_layer("energyrt/unread").content["sets"])
    if draft.has_data("mvTotalUserCosts") and not _has_own_costs(math):
        raise ModelError(located(str(path), _cost_refusal("a user cost (mvTotalUserCosts is not empty)")))
    # 0.50.1 writes the same names as 0.50, and differs only in how it limits and charges early retirement.
    retires = any(draft.has_data(name) for name in ("mvTechRetiredStock", "mvTechRetiredNewCap"))
    if retires and "eqTechRetUp" in equations and not _mentions(math, "eqTechRetUp"):
        raise _other_version_error(
            path, "0.50.1 or later", f"{model_file.name} has `eqTechRetUp`, and capacity may retire"
        )


def _other_version_error(path: Path, version: str, sign: str) -> ModelError:
    cause = (
        f"this file is from energyRt {version} ({sign}), whose equations differ from the shipped ones of v0.50. "
        f"Put its {MODEL_FILE} beside it, or name that with {option('mathprog_model')}."
    )
    return ModelError(located(str(path), cause))


def _find_user_constraints(
    names: Collection[str], equations: Collection[str], model_file: Path
) -> dict[str, list[str]]:
    """Return the user's name for each of their constraints, with what gives it away."""
    traces: dict[str, list[str]] = {}
    for name in names:
        if match := USER_CONSTRAINT.fullmatch(name):
            traces.setdefault(match[1] or match[2] or match[3], []).append(name)
    # A constraint with one constant limit over whole sets has nothing in the data file.
    for equation in equations:
        if equation.startswith("eqCns"):
            traces.setdefault(equation.removeprefix("eqCns"), [f"in {model_file.name}"])
    return traces


def _mentions(math: Math, name: str) -> bool:
    """Say whether the math has a component, or has switched it off on purpose."""
    return name in math.components or name in math.inactive


def _has_own_costs(math: Math) -> bool:
    """Return whether the user's math has changed, or switched off, the expression for user costs."""
    return USER_COSTS not in math.components or not math.components[USER_COSTS].shipped


def _cost_refusal(what: str) -> str:
    return (
        f"{what} has its formula in energyRt's model file, not in the data. Put {MODEL_FILE} beside the data, or "
        f"write it as the `equations` of the global expression `{USER_COSTS}` in a math file and give that with "
        "`--math`."
    )


def _refuse_unless_whole(path: Path, names: Collection[str], math: Math) -> None:
    """Refuse a file that breaks off between two statements. energyRt writes every parameter, and then `end;`."""
    absent = [name for name, item in math.section("parameters").items() if item.shipped and name not in names]
    if OPENER in names and absent and not re.search(r"\bend\s*;", read_text(path)):
        cause = f"the file has no `end;` and lacks {len(absent)} of energyRt's parameters, such as `{absent[0]}`."
        raise ModelError(located(str(path), f"{cause} Is it cut short?"))


def report_changes_without_effect(places: InputPlaces) -> None:
    """Warn where a model file changes a value of the data file, and not the one that the optimum depends on."""
    changes = {name: piece for name, pieces in places.pieces.items() for piece in pieces if piece.source}
    for name, derived in WORKED_OUT_BEFOREHAND.items():
        if name in changes and derived not in changes:
            cause = (
                f"changing `{name}` does not change the optimum. The objective uses `{derived}`, which energyRt worked "
                f"out from it when it wrote the data file. Change `{derived}` too."
            )
            warn(located(changes[name].place, cause), name="change_without_effect")

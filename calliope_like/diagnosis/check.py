"""Everything that can be found without solving, all at once: `calliope-like check` and `Model.check`."""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field

import numpy as np

from calliope_like.compiler.compiler import Compiler
from calliope_like.compiler.problem import Problem, Solution
from calliope_like.compiler.solved import Solved
from calliope_like.diagnosis.absence import why_absent, why_no_row
from calliope_like.diagnosis.numerics import range_lines, ranges_of
from calliope_like.diagnosis.static import Checker, Fault
from calliope_like.diagnosis.unset_limits import warn_of_unset_limits
from calliope_like.diagnosis.wording import counted, fitted
from calliope_like.errors import Faults, ModelError, fault_key, full_stop, located, warn
from calliope_like.errors.lines import with_quoted_line
from calliope_like.errors.notices import listening
from calliope_like.language.math import Component, Math
from calliope_like.language.piecewise import with_piecewise_written_out
from calliope_like.language.references import conditions_in, mentioned_by, words_in
from calliope_like.readers.source import Source
from calliope_like.tables.table import present

BUILT = ("variables", "global_expressions", "constraints")


@dataclass(frozen=True, repr=False)
class Findings:
    """What a check found. Print it to read it.

    Attributes
    ----------
    errors : list of str
        Faults that stop a build, or would as soon as the equation that has them applies somewhere.
    warnings : list of str
        What is allowed but seldom meant, such as a constraint that exists nowhere.
    """

    errors: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)

    @property
    def total(self) -> str:
        """The last line of the report, such as "2 errors, 1 warning."."""
        if not self.errors and not self.warnings:
            return "No faults found."
        return f"{counted(len(self.errors), 'error')}, {counted(len(self.warnings), 'warning')}."

    def __repr__(self) -> str:
        lines = [*(f"Error: {item}" for item in self.errors), *(f"Warning: {item}" for item in self.warnings)]
        return "\n".join([*lines, self.total])


@contextmanager
def collected(findings: Findings) -> Iterator[None]:
    """Turn the warnings of the block, and an error that ends it, into findings."""
    faults = Faults()
    with listening(hold_back=True) as heard, np.errstate(all="ignore"), faults.caught():
        yield
    findings.errors[:] = dict.fromkeys(with_quoted_line(str(error)) for error in [*findings.errors, *faults.messages])
    findings.warnings[:] = dict.fromkeys([*map(str, heard), *findings.warnings])


def _static_faults(checker: Checker, parts: Iterable[Component]) -> list[Fault]:
    return list({fault.message: fault for item in parts for fault in checker.check(item)}.values())


def _mentioned_names(math: Math, parts: Iterable[Component]) -> set[str]:
    """Return the names that some parts of the math read. To be read by a shipped warning is not to be used."""
    using = (part for part in parts if not (part.section == "checks" and part.shipped and not part.stops_build))
    return words_in(math.mask).union(*map(mentioned_by, using))


def _unmentioned_inputs(math: Math, shipped: bool) -> list[Component]:
    """Return the inputs that no math names. Unless `shipped`, only those of the user."""
    used = _mentioned_names(math, math.parts)
    return [item for name, item in math.inputs.items() if name not in used and (shipped or not item.shipped)]


def _about(component: Component, cause: str) -> str:
    return located(component.place, f"{component.path}: {full_stop(cause)}")


def check_math(math: Math, shipped: bool = False) -> Findings:
    """Check math without data. Unless `shipped`, a fault in shipped math is only a warning, as it may apply nowhere."""
    findings = Findings()
    with collected(findings):
        written = with_piecewise_written_out(math)
        paths = {item.path for item in math.parts}
        for fault in _static_faults(Checker(written, {}, None), written.parts):
            # The parts that a piecewise constraint is written out as count as shipped, but are the user's.
            if shipped or not fault.component.shipped or fault.component.path not in paths:
                findings.errors.append(fault.message)
            else:
                warn(fault.message, name="doubtful_math")
        for item in _unmentioned_inputs(math, shipped):
            if not item.is_derived:
                warn(_about(item, "no math uses it"), name="input_unused")
    return findings


def _compile_everything(compiler: Compiler, faults: Faults) -> Problem | None:
    """Compile all that a solve and its results would, going on after each fault."""
    with faults.caught():
        compiler.run_checks()
    for item in compiler.math.components.values():
        with faults.caught():
            if item.section == "variables":
                compiler.columns(item)
            elif item.section == "constraints":
                compiler.rows(item)
            elif item.section in ("global_expressions", "objectives") and not item.shipped:
                compiler.expression(item)
            elif item.is_derived and not item.shipped:
                compiler.symbol(item)
    with faults.caught():
        compiler.objective()
    return None if faults.messages else compiler.problem()


def _try_results(compiler: Compiler, problem: Problem, faults: Faults) -> None:
    """Work the user's results out for a solution of zeros, which shows the faults that do not depend on values."""
    columns, rows = np.zeros(compiler.column_count), np.zeros(problem.row_count)
    solved = Solved(compiler, problem, Solution("optimal", 0.0, columns, rows, columns))
    for item in compiler.math.section("postprocessed").values():
        if not item.shipped:
            with faults.caught():
                solved.table(item)


def _components_without_cells(compiler: Compiler) -> dict[str, Component]:
    """Return the variables, global expressions and constraints that exist nowhere."""
    empty = {}
    for name, item in compiler.given_math.section(*BUILT).items():
        with Faults().caught():  # one with a fault is reported for that
            if not (compiler.rows(item).domain if item.section == "constraints" else compiler.domain(item)).count:
                empty[name] = item
    return empty


def _warn_of_idle_data(compiler: Compiler, empty: dict[str, Component], shipped: bool) -> None:
    """Warn of inputs that no math reads, or only components that are `empty`."""
    math = compiler.math
    unmentioned = {item.name for item in _unmentioned_inputs(math, shipped=True)}
    # An infinite limit leaves a constraint without rows, and that is an effect too. So is a place in a condition.
    idle = [item for item in empty.values() if item.section != "constraints" or not compiler.extent(item).domain.count]
    paths = {item.path for item in idle}
    used = _mentioned_names(math, (item for item in math.parts if item.path not in paths))
    used |= words_in(*(text for item in idle for text in conditions_in(item)))
    for name, item in math.inputs.items():
        table = compiler.inputs.tables.get(name)
        default = item.default if table is None or table.default is None else table.default
        has_data = (
            table is not None and table.domain.count and (present(table.values) & (table.values != default)).any()
        )
        if name in unmentioned:
            if not item.is_derived and (not item.shipped or (shipped and has_data)):
                warn(_about(item, "no math uses it"), name="input_unused")
        # A formulation's sets are mappings, which the tools that write its files fill in whether needed or not.
        elif has_data and name not in used and (shipped or not item.shipped or item.section != "sets"):
            readers = fitted([f"`{other.name}`" for other in idle if name in mentioned_by(other)])
            warn(
                f"The data for `{name}` has no effect: it is read only by {readers}, which this model does not have.",
                name="input_unused",
            )


def check_model(source: Source, shipped: bool = False) -> Findings:
    """Find every fault of a model that shows without a solve.

    With `shipped`, also list the formulation's own components that exist nowhere, and the inputs that it ignores.
    """
    findings = Findings()
    with collected(findings):
        compiler = Compiler(source.math, source.inputs, source.config["build"])
        faults = Faults()
        problem = _compile_everything(compiler, faults)
        if problem:
            _try_results(compiler, problem, faults)
        findings.errors.extend(_with_static_faults(list(faults.messages), compiler))
        empty = _components_without_cells(compiler)
        explained = warn_of_unset_limits(compiler, problem, source.places) if problem else set()
        for item in empty.values():
            if (shipped or not item.shipped) and item.name not in explained:
                why = why_no_row if item.section == "constraints" else why_absent
                warn(_about(item, f"it exists nowhere, as {why(item, {}, compiler)}"), name="exists_nowhere")
        _warn_of_idle_data(compiler, empty, shipped)
        if problem and (lines := range_lines(ranges_of(problem))):
            warn("\n".join(lines), name="numerical_trouble")
    return findings


def _with_static_faults(compiled: list[str], compiler: Compiler) -> list[str]:
    """Return the faults that need no data in the user's math, and then the `compiled` ones, each fault once.

    Where data matters to a fault, the compiler's message is the better one, since it has the index.
    """
    given = {name: table.dims for name, table in compiler.inputs.tables.items()}
    shipped_paths = {item.path for item in compiler.given_math.parts if item.shipped}
    own = [item for item in compiler.math.parts if item.path not in shipped_paths]
    compiled_keys = set(map(fault_key, compiled))
    static = []
    for fault in _static_faults(Checker(compiler.math, given, compiler.config), own):
        is_compiled = fault_key(fault.message) in compiled_keys
        if not (fault.needs_data and (is_compiled or _is_proven(fault.component, compiler))):
            static.append(fault.message)
    static_keys = set(map(fault_key, static))
    return [*static, *(message for message in compiled if fault_key(message) not in static_keys)]


def _is_proven(component: Component, compiler: Compiler) -> bool:
    """Tell whether every equation and entry of a component applies somewhere, and was compiled without a fault."""
    facets = [made for (path, _), made in compiler.made.items() if path == component.path]
    if not facets or any(isinstance(made, ModelError) for made in facets) or component.section == "postprocessed":
        return False
    if not component.equations:
        return component.section != "variables" or compiler.domain(component).count > 0
    used = [variant for _, variant in compiler.extent(component).pieces]
    used_equations = {variant.number for variant in used}
    used_choices = {choice for variant in used for choice in variant.choices.items()}
    return len(used_equations) + len(used_choices) == len(component.entries)

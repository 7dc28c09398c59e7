"""The names of the warnings that code gives. Those of the math have the names of their checks.

Users list these names in `ignore_warnings`, so a name is never changed. `docs/troubleshooting.md` explains each.
"""

from calliope_like.errors import located, nearest, option, warn
from calliope_like.errors.notices import ignored_names
from calliope_like.readers.definition import branch, listed
from calliope_like.readers.math_files import layers_named
from calliope_like.readers.registry import formulation_of
from calliope_like.readers.source import Source

NAMES = (
    "argument_unused",
    "arrays_not_lazy",
    "change_without_effect",
    "checks_skipped",
    "column_unused",
    "cost_without_class",
    "data_left_out",
    "days_not_covered",
    "default_switched_off",
    "differs_from_upstream",
    "doubtful_math",
    "empty_column",
    "empty_table",
    "exists_nowhere",
    "export_ignored",
    "formulation_not_loaded",
    "impossible_limits",
    "incomplete_link",
    "input_unused",
    "labels_sorted",
    "large_problem",
    "leftover_files",
    "limit_without_data",
    "linopy_edits_lost",
    "macro_left_out",
    "math_not_applied",
    "missing_constant",
    "missing_timesteps",
    "missing_values",
    "misspelt_carrier",
    "misspelt_cost_class",
    "misspelt_input",
    "misspelt_node",
    "names_changed",
    "no_shadow_prices",
    "no_workers",
    "not_converted",
    "not_decomposed",
    "not_optimal",
    "not_saved",
    "not_shown",
    "not_utf8",
    "numerical_trouble",
    "older_behaviour",
    "older_release",
    "older_spelling",
    "other",
    "override_effect",
    "own_equations",
    "partial_timestep",
    "required_value_missing",
    "resampled_by_first",
    "result_left_empty",
    "run_unreadable",
    "setting_unused",
    "sheet_index",
    "short_lines",
    "similar_labels",
    "single_timestep",
    "solver_not_installed",
    "solver_option_unused",
    "spores_tracking",
    "statements_skipped",
    "stock_defaults",
    "subset_past_data",
    "tech_at_no_node",
    "tech_without_carrier",
    "unknown_dimension",
    "unknown_input",
    "unknown_override",
    "unknown_warning",
    "unlisted_label",
    "value_overwritten",
    "workbook_format",
    "wrong_indentation",
)


def _names_of_checks(source: Source) -> set[str]:
    """Return the names of the checks in all math that a model can apply, since a scenario may add some."""
    formulation = formulation_of(source)
    names = set(source.math.checks)
    for name in (*formulation.math, *source.library):
        for layer in layers_named(name, formulation, source.library):
            names.update(branch(layer.content, "checks"))
    return names


def report_unknown_warning_names(source: Source) -> None:
    """Warn of a name to ignore, in the model or on the command line, that no warning has."""
    unknown = ignored_names() - {*NAMES, *source.math.checks}
    if not unknown:
        return
    known = {*NAMES, *_names_of_checks(source)}
    for name in sorted(unknown - known):
        setting = option("ignore_warnings")
        if name in listed(source.config["init"].get("ignore_warnings")):
            setting = located(source.places.of_setting("init", "ignore_warnings"), "config.init.ignore_warnings")
        hint = nearest(name, known) or " A warning shows its name in square brackets."
        warn(f"{setting}: there is no warning named `{name}`.{hint}", name="unknown_warning")

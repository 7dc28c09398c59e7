"""`calliope-like generate_scenarios`: write every combination of some overrides as scenarios."""

from itertools import product
from math import prod
from pathlib import Path
from typing import Any

import click

from calliope_like.cli import options
from calliope_like.cli.terminal import running
from calliope_like.errors import ModelError, nearest, warn

MAX_SCENARIOS = 1_000_000


def _warn_of_unknown_overrides(names: list[str], model_file: Path) -> None:
    """Warn of each name that the model lacks. This is no error, since the overrides may be written afterwards."""
    from calliope_like.files.yaml import load_yaml

    try:
        content = load_yaml(model_file)
    except ModelError as error:  # it may already import the file that is about to be written
        warn(f"The names of the overrides are not checked: {error}", name="unknown_override")
        return
    known = []
    for section in ("overrides", "scenarios"):
        if isinstance(content.get(section), dict):
            known += list(content[section])
    for name in names:
        if name not in known:
            warn(f"{model_file} has no override `{name}`.{nearest(name, known)}", name="unknown_override")


def _combine_overrides(groups: list[list[str]], prefix: str, digits: int) -> dict[str, list[str]]:
    """Return a numbered scenario for each way of taking one choice from every group. A choice may be `a,b`."""
    scenarios = {}
    for number, choices in enumerate(product(*groups), start=1):
        scenarios[f"{prefix}{number:0{digits}}"] = [name.strip() for choice in choices for name in choice.split(",")]
    return scenarios


@click.command("generate_scenarios", short_help="Write every combination of some overrides as scenarios.")
@click.argument("model_file", metavar="MODEL", type=Path)
@click.argument("out_file", metavar="OUT", type=Path)
@click.argument("groups", metavar="GROUP...", nargs=-1, required=True)
@click.option("--scenario_name_prefix", "prefix", default="scenario_", show_default=True, help="A number follows it.")
@options.common
def command(model_file: Path, out_file: Path, groups: tuple[str, ...], prefix: str, **flags: Any) -> None:
    """Write to OUT a scenario for each way of taking one override of MODEL from every GROUP, such as "low;high"."""
    with running(flags) as terminal:
        from calliope_like.files.writing import written_whole
        from calliope_like.files.yaml import dump_yaml

        choices = [[name.strip() for name in group.split(";") if name.strip()] for group in groups]
        count = prod(map(len, choices))
        if not 0 < count <= MAX_SCENARIOS:
            raise ModelError(f"These groups give {count:,} scenarios; between 1 and {MAX_SCENARIOS:,} can be written.")
        if "." in prefix or "," in prefix:
            raise ModelError("--scenario_name_prefix: a dot or a comma in a scenario's name would split it in two.")
        if out_file.resolve() == model_file.resolve():
            raise ModelError(f"{out_file}: that would overwrite the model itself.")
        scenarios = _combine_overrides(choices, prefix, digits=len(str(count)))
        used_overrides = dict.fromkeys(name for names in scenarios.values() for name in names)
        _warn_of_unknown_overrides(list(used_overrides), model_file)
        with written_whole(out_file) as temporary:
            temporary.write_text(dump_yaml({"scenarios": scenarios}), encoding="utf-8")
        terminal.say(f"Wrote {count:,} scenarios to {out_file}. List it under `import` in {model_file} to use them.")

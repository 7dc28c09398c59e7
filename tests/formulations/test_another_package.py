"""A fifth formulation, from a package in a temporary folder, is used as the shipped ones are.

Its model: two ovens bake 10 loaves. `old` makes 6 at most, for 2 each; `new` makes 8 at most, for 3 each.
The least cost is 6 * 2 + 4 * 3 = 24.
"""

import importlib
import sys
from pathlib import Path

import pytest
from calliope_like.postprocess.math_documentation import MathDocumentation
from click.testing import CliRunner

import calliope_like as cl
from calliope_like.cli import main
from calliope_like.readers import registry

PACKAGE = """
from dataclasses import replace
from pathlib import Path

from calliope_like.formulations import CsvLayout, Formulation, Mode, Writer

HERE = Path(__file__).parent


def write_orders(source, results, path):
    rows = results.frame("baked").itertuples(index=False)
    path.write_text("".join(f"{oven} bakes {count:g}\\n" for oven, count in rows))


def write_csv(source, results, folder, dropna):
    results.frame("baked").to_csv(folder / "rota.csv", index=False)


class NightShift(Mode):
    def solve(self, built, source, earlier_results):
        outcome = super().solve(built, source, earlier_results)
        return replace(outcome, details=outcome.details | {"shift": "night"})


class Bakery(Formulation):
    name = "bakery"
    title = "Bakery"
    math = {"base": (HERE / "base.yaml",), "fair": (HERE / "fair.yaml",)}
    modes = {"night": NightShift()}
    writers = {"orders": Writer("A list of orders", (".txt",), write_orders)}
    csv_layout = CsvLayout(write_csv)

    def detect(self, path):
        return path.suffix == ".bake"

    def read_source(self, draft, path, request):
        ovens, prices, limits = zip(*map(str.split, path.read_text().splitlines()))
        for name, values in (("price", prices), ("limit", limits)):
            draft.add(name, {"ovens": ovens}, values, lambda row: f"{path}, line {row + 1}")
"""
BASE = """
dimensions:
  ovens: {description: Where bread is baked.}
parameters:
  price: {description: Cost of one loaf.}
  limit: {description: Most loaves.}
  wanted: {default: 10}
variables:
  baked: {description: Loaves from each oven., foreach: [ovens], bounds: {min: 0, max: limit}}
constraints:
  enough: {equations: [{expression: "sum(baked, over=ovens) >= wanted"}]}
objectives:
  spent: {sense: minimise, equations: [{expression: "sum(price * baked, over=ovens)"}]}
report:
  baked: {title: Loaves by oven, chart: bar, x: ovens, summary: true}
"""
FAIR = "constraints: {half_at_most: {foreach: [ovens], equations: [{expression: baked <= wanted / 2}]}}"


def forget_package():
    sys.modules.pop("bakery_math", None)
    registry._load_registered.cache_clear()
    importlib.invalidate_caches()


@pytest.fixture
def site(tmp_path, monkeypatch):
    """The folder in which the package is installed, as pip would leave it."""
    site = tmp_path / "site"
    files = {
        "bakery_math/__init__.py": PACKAGE,
        "bakery_math/base.yaml": BASE,
        "bakery_math/fair.yaml": FAIR,
        "bakery_math-1.dist-info/METADATA": "Metadata-Version: 2.1\nName: bakery-math\nVersion: 1\n",
        "bakery_math-1.dist-info/entry_points.txt": "[calliope_like.formulations]\nbakery = bakery_math:Bakery\n",
    }
    for name, text in files.items():
        (site / name).parent.mkdir(parents=True, exist_ok=True)
        (site / name).write_text(text)
    monkeypatch.syspath_prepend(site)
    monkeypatch.chdir(tmp_path)
    Path("town.bake").write_text("old 2 6\nnew 3 8\n")
    yield site
    forget_package()


def solved(path="town.bake", **options):
    model = cl.read(path, **options)
    model.build()
    model.solve()
    return model


def command(line, status=0):
    result = CliRunner().invoke(main, line.split(), catch_exceptions=False)
    assert result.exit_code == status, result.output
    return result.output


def test_its_files_are_detected_and_solved(site):
    model = solved()
    assert (model.runtime.formulation, model.objective_value) == ("bakery", 24)
    assert model.results.baked.to_series().to_dict() == {"new": 4, "old": 6}
    assert list(model.math.init) == ["base", "fair"]


def test_its_optional_math_and_a_model_file_apply(site):
    assert solved(extra_math="fair").objective_value == 5 * 2 + 5 * 3
    Path("model.yaml").write_text("config.init.source: town.bake\ndata_definitions.wanted: 12\n")
    assert solved("model.yaml").objective_value == 6 * 2 + 6 * 3


def test_a_fault_in_its_data_names_the_line(site):
    Path("town.bake").write_text("old 2 6\nnew three 8\n")
    with pytest.raises(cl.ModelError, match=r"town.bake, line 2: price: `three` is not a number"):
        cl.read("town.bake", format="bakery")


def test_its_mode_solves_and_no_other_formulation_has_it(site):
    assert solved(mode="night").runtime.solver.shift == "night"
    with pytest.raises(cl.ModelError, match="must be one of base, operate, spores, but is the text `night`"):
        cl.examples.national_scale(mode="night")


def test_it_saves_in_its_own_formats_and_reports_from_the_command_line(site):
    output = command("run town.bake --save_as orders orders.txt --save_csv out --save_report report.html")
    assert "Loaves by oven" in output
    assert Path("orders.txt").read_text() == "new bakes 4\nold bakes 6\n"
    assert Path("out/rota.csv").read_text().split() == ["ovens,baked", "new,4.0", "old,6.0"]
    assert "Loaves by oven" in Path("report.html").read_text(encoding="utf-8")
    assert "Did you mean `orders`?" in command("run town.bake --save_as order orders.txt", status=1)
    assert "needs a name that ends in .txt" in command("run town.bake --save_as orders orders.csv", status=1)


def test_it_is_typeset_and_checked_by_name_and_under_a_math_file(site):
    page = command("math bakery")
    assert "# Bakery math" in page
    assert "Loaves from each oven." in page
    changes = command("math town.bake --math fair --changes")
    assert "half_at_most" in changes
    assert "enough" not in changes
    assert "Cost of one loaf." in MathDocumentation(cl.read("town.bake")).write(format="tex")
    Path("mine.yaml").write_text("constraints.few.equations: [{expression: 'sum(baked, over=ovens) <= 20'}]")
    assert "over bakery" in command("check mine.yaml")


def test_a_saved_model_opens_and_solves_after_the_package_is_gone(site):
    solved().to_netcdf("town.nc")
    assert cl.read("town.nc", extra_math="fair").math.build.constraints.keys() == {"enough", "half_at_most"}
    sys.path.remove(str(site))
    forget_package()
    assert "bakery" not in registry.formulation_names()
    model = cl.read_netcdf("town.nc")
    assert (model.runtime.formulation, model.objective_value) == ("bakery", 24)
    model.inputs["wanted"] = 7
    model.build()
    model.solve(force=True)
    assert model.objective_value == 6 * 2 + 1 * 3


@pytest.mark.parametrize(
    ("file", "old", "new", "cause"),
    [
        ("__init__.py", "HERE = ", "import absent\nHERE = ", "cannot be loaded: ModuleNotFoundError"),
        ("__init__.py", "Bakery(Formulation)", "Bakery", "is not a subclass"),
        ("__init__.py", 'name = "bakery"', 'name = "bread"', "has the `name` `bread`"),
        ("__init__.py", '"base":', '"basis":', "has no `base`"),
        ("base.yaml", "foreach:", "for_each:", r"base.yaml, line 9: `variables.baked.for_each` is not a known key"),
    ],
)
def test_a_fault_in_the_package_is_named(site, file, old, new, cause):
    path = site / "bakery_math" / file
    path.write_text(path.read_text().replace(old, new))
    with pytest.raises(cl.ModelError, match=cause):
        cl.read("town.bake", format="bakery")


@pytest.mark.filterwarnings("error::calliope_like.errors.ModelWarning")
def test_a_broken_package_leaves_the_shipped_formulations_alone(site):
    (site / "bakery_math" / "__init__.py").write_text("raise RuntimeError")
    example = Path(__file__).parents[2] / "example_models" / "osemosys" / "data.txt"
    assert cl.read(example).runtime.formulation == "osemosys"
    with pytest.warns(cl.ModelWarning, match="cannot be loaded"), pytest.raises(cl.ModelError, match="not recognised"):
        cl.read("town.bake")

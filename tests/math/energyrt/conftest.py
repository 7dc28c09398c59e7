import warnings

import pytest
from energyrt_toy import solved

import calliope_like as cl


@pytest.fixture
def optimum(tmp_path):
    """Solve a toy, which may give no warning but `allowed`, and check that each one in `binding` has a price."""

    def solve(toy, binding="", allowed=None):
        with warnings.catch_warnings():
            warnings.simplefilter("error", cl.ModelWarning)
            if allowed:
                warnings.filterwarnings("ignore", f".*{allowed}")
            model = solved(toy.write(tmp_path), binding.split())
        for name in binding.split():
            assert model.table(f"shadow_price_{name}").iloc[:, -1].abs().max() > 1e-6, f"{name} does not bind"
        return model.objective_value

    return solve

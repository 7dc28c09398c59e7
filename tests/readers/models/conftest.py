import warnings

import pytest

from calliope_like.errors import ModelWarning


@pytest.fixture(autouse=True)
def quiet_folder(tmp_path, monkeypatch):
    """Each test works in a folder of its own, and fails on a notice that it does not expect."""
    monkeypatch.chdir(tmp_path)
    with warnings.catch_warnings(action="error", category=ModelWarning):
        yield

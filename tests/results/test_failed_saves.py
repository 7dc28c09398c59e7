"""Every way of saving, on a disk that fills up and under Ctrl-C."""

import os
import re
from contextlib import contextmanager
from pathlib import Path

import pytest
from handmade import solved
from small_models import message

import calliope_like as cl
from calliope_like.files.writing import written_whole

SAVES = {
    "out.nc": cl.Model.to_netcdf,
    "out.xlsx": cl.Model.to_excel,
    "iamc.csv": cl.Model.to_iamc,
    "iamc.xlsx": cl.Model.to_iamc,
    "out.lp": lambda model, path: model.backend.to_lp(path),
    "out": lambda model, path: model.to_csv(path, allow_overwrite=True),
}


@pytest.fixture(scope="module")
def model():
    return solved(message())


def contents(folder):
    return {path: path.is_file() and path.read_bytes() for path in folder.rglob("*")}


@contextmanager
def full_after(size):
    resource = pytest.importorskip("resource")
    before = resource.getrlimit(resource.RLIMIT_FSIZE)
    resource.setrlimit(resource.RLIMIT_FSIZE, (size, before[1]))
    try:
        yield
    finally:
        resource.setrlimit(resource.RLIMIT_FSIZE, before)


@pytest.mark.filterwarnings("ignore::pytest.PytestUnraisableExceptionWarning")  # from XlsxWriter's unfinished files
@pytest.mark.parametrize("name", SAVES)
def test_a_failed_save_names_the_users_path_and_keeps_the_earlier_file_and_the_solve(
    tmp_path, monkeypatch, model, name
):
    path = tmp_path / name
    (path / "results_ACT.csv" if name == "out" else path).parent.mkdir(exist_ok=True)
    (path / "results_ACT.csv" if name == "out" else path).write_text("earlier")
    before = contents(tmp_path)
    with pytest.raises(cl.ModelError, match=rf"^{re.escape(str(path))}: .*be written"), full_after(100):
        SAVES[name](model, path)
    assert contents(tmp_path) == before

    def interrupt(_):
        raise KeyboardInterrupt

    with monkeypatch.context() as patch, pytest.raises(KeyboardInterrupt):
        patch.setattr(os, "fsync", interrupt)
        SAVES[name](model, path)
    assert contents(tmp_path) == before
    assert model.table("CAP_NEW").CAP_NEW.sum() == pytest.approx(0.2)


def test_an_interrupt_while_files_are_moved_in_leaves_no_mix_of_two_runs(tmp_path, monkeypatch):
    def move_one(file, final):
        monkeypatch.undo()
        file.replace(final)
        raise KeyboardInterrupt

    for name in "ab":
        (tmp_path / name).write_text("old")
    monkeypatch.setattr(Path, "replace", move_one)
    with pytest.raises(KeyboardInterrupt), written_whole(tmp_path, folder=True) as temporary:
        for name in "ab":
            (temporary / name).write_text("new")
    assert [file.read_text() for file in tmp_path.iterdir()] == ["new", "new"]

import errno

import pytest

from calliope_like.errors import ModelError
from calliope_like.files.writing import check_writable, written_whole


def listing(folder):
    return sorted(path.relative_to(folder).as_posix() for path in folder.rglob("*"))


def test_a_file_appears_only_when_it_is_complete(tmp_path):
    target = tmp_path / "new folder" / "out.lp"
    with written_whole(target) as temporary:
        temporary.write_text("whole")
        assert temporary.name == "out.lp"
        assert not target.exists()
    assert target.read_text() == "whole"
    assert listing(tmp_path) == ["new folder", "new folder/out.lp"]


@pytest.mark.parametrize(
    ("fault", "raised"),
    [(OSError(errno.ENOSPC, "No space left on device"), ModelError), (KeyboardInterrupt(), KeyboardInterrupt)],
)
@pytest.mark.parametrize("folder", [False, True])
def test_a_full_disk_or_an_interrupt_leaves_the_earlier_file(tmp_path, fault, raised, folder):
    (tmp_path / "out").write_text("earlier")
    with pytest.raises(raised), written_whole(tmp_path if folder else tmp_path / "out", folder=folder) as temporary:
        (temporary / "out" if folder else temporary).write_text("half")
        raise fault
    assert listing(tmp_path) == ["out"]
    assert (tmp_path / "out").read_text() == "earlier"


def test_saving_into_a_folder_keeps_its_other_files(tmp_path):
    (tmp_path / "notes.txt").write_text("mine")
    (tmp_path / "a.csv").write_text("old")
    with written_whole(tmp_path, folder=True) as temporary:
        (temporary / "a.csv").write_text("new")
    assert {path.name: path.read_text() for path in tmp_path.iterdir()} == {"notes.txt": "mine", "a.csv": "new"}


def test_paths_that_cannot_be_written_are_refused_with_the_cause(tmp_path):
    (tmp_path / "file").touch()
    with pytest.raises(ModelError, match="as it is a folder"):
        check_writable(tmp_path)
    with pytest.raises(ModelError, match="as it is a file"):
        check_writable(tmp_path / "file", folder=True)
    for path in (tmp_path / "file" / "out.nc", tmp_path / ("x" * 300)):
        with pytest.raises(ModelError, match="cannot be written"):
            check_writable(path)
    check_writable(tmp_path / "not" / "yet" / "out.nc")
    assert listing(tmp_path) == ["file"]

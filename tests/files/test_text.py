import gzip

import pytest

from calliope_like.errors import ModelError, ModelWarning
from calliope_like.files.text import read_text

TEXT = "node: Zürich\ncost: 5 €\n"


@pytest.fixture
def read(tmp_path):
    def read(content):
        (tmp_path / "a.txt").write_bytes(content)
        return read_text(tmp_path / "a.txt")

    return read


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32"])
@pytest.mark.parametrize("ending", ["\n", "\r\n", "\r", "\r\r\n"])
def test_unicode_encodings_and_line_endings_give_one_text(read, encoding, ending):
    assert read(TEXT.replace("\n", ending).encode(encoding)) == TEXT


def test_a_second_byte_order_mark_is_dropped(read):
    assert read(("\ufeff" + TEXT).encode("utf-8-sig")) == TEXT


def test_windows_1252_is_read_with_a_notice(read):
    with pytest.warns(ModelWarning, match="line 1: not UTF-8.*Zürich"):
        assert read(TEXT.encode("cp1252")) == TEXT


def test_one_pasted_windows_letter_leaves_the_rest_utf_8(read):
    with pytest.warns(ModelWarning, match="line 3"):
        assert read(TEXT.encode() + "Genève".encode("cp1252")) == TEXT + "Genève"


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (b"PK\x03\x04 and so on", "a workbook or a zip"),
        (gzip.compress(b"a,b", mtime=0), "compressed"),
        (b"first line\nsecond\0line", "line 2: this is not readable text"),
        (b"first line\n\x81\x8d", "line 2: this is not readable text"),
    ],
)
def test_what_is_not_text_is_refused(read, content, cause):
    with pytest.raises(ModelError, match=cause):
        read(content)


def test_a_missing_file_suggests_its_neighbour(tmp_path):
    (tmp_path / "demand.csv").touch()
    with pytest.raises(ModelError, match=r"no such file. Did you mean `demand.csv`"):
        read_text(tmp_path / "demnad.csv")


def test_a_file_of_two_letters_is_not_taken_for_utf_16(read):
    assert read(b"{}") == "{}"

"""Turns a user's file into text. Every reader of a text format starts here."""

import codecs
import re
import unicodedata
from pathlib import Path

from calliope_like.errors import ModelError, nearest, warn
from calliope_like.errors.lines import note_text_file

# UTF-32 comes first: its little-endian mark begins with that of UTF-16.
BYTE_ORDER_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
# From the stand-in that "surrogateescape" leaves for a byte that is not UTF-8, to that byte read as Windows-1252.
WINDOWS_1252 = {0xDC00 + byte: bytes([byte]).decode("cp1252", errors="replace") for byte in range(128, 256)}
# The first bytes of files that are often mistaken for text, and what a message calls each.
BINARY_SIGNATURES = {
    b"PK\x03\x04": "a workbook or a zip archive",
    b"\xd0\xcf\x11\xe0": "a workbook",
    b"\x1f\x8b\x08": "compressed",
}


def composed(text: str) -> str:
    """Give each accented letter one spelling. macOS and some programs write `ü` as `u` and a separate accent."""
    return text if text.isascii() else unicodedata.normalize("NFC", text)


def _find_name_ignoring_case(folder: Path, name: str) -> str:
    """Return the name of the one entry of `folder` that differs from `name` only in case or accents, or else `name`."""
    wanted = composed(name).lower()
    matches = [entry.name for entry in folder.iterdir() if composed(entry.name).lower() == wanted]
    return matches[0] if len(matches) == 1 else name


def named_path(folder: Path, name: str | Path) -> Path:
    """Return the path of a file that a model names relative to `folder`.

    If there is no file of exactly that name, it is looked for as Windows would: with either kind of slash, and in any
    letter case, as long as only one entry fits.
    """
    try:
        if (folder / name).exists():
            return folder / name
        path = folder
        for part in Path(re.sub(r"\\+", "/", str(name))).parts:
            if (path / part).exists():
                path /= part
            else:
                path /= _find_name_ignoring_case(path, part)
    except OSError:
        return folder / name
    return path


def read_bytes(path: Path, limit: int = -1) -> bytes:
    """Return the file's content, or its first `limit` bytes. Raise a `ModelError` if it cannot be read."""
    try:
        with path.open("rb") as file:
            return file.read(limit)
    except FileNotFoundError:
        neighbours = [item.name for item in path.parent.iterdir()] if path.parent.is_dir() else []
        raise ModelError(f"{path}: there is no such file.{nearest(path.name, neighbours)}") from None
    except OSError as error:
        raise ModelError(f"{path}: cannot read it: {error.strerror}.") from None


def encoding_of(content: bytes) -> str:
    """Detect the encoding by its byte-order mark, or by the zero bytes of unmarked UTF-16. Otherwise assume UTF-8."""
    for mark, encoding in BYTE_ORDER_MARKS:
        if content.startswith(mark):
            return encoding
    head = content[:400]
    has_many_zeros = len(head) > 1 and head.count(0) >= max(len(head) // 3, 1)
    if not has_many_zeros:
        return "utf-8"
    # An ASCII character in UTF-16 has one zero byte, which comes second in little-endian order.
    return "utf-16-le" if head[1::2].count(0) > head[::2].count(0) else "utf-16-be"


def _unreadable_error(path: Path, line: int) -> ModelError:
    return ModelError(f"{path}, line {line}: this is not readable text. Save the file as UTF-8.")


def _decode(content: bytes, path: Path) -> str:
    """Decode a file's content. Bytes that are not valid UTF-8 are read as Windows-1252, with a warning."""
    encoding = encoding_of(content)
    try:
        return content.decode(encoding)
    except UnicodeDecodeError as error:
        first_bad_byte = error.start
    line = content.count(b"\n", 0, first_bad_byte) + 1
    # Byte by byte, since text pasted from another program can leave a file partly in each encoding.
    text = content.decode("utf-8", errors="surrogateescape").translate(WINDOWS_1252)
    if encoding not in ("utf-8", "utf-8-sig") or "\ufffd" in text or "\0" in text:
        raise _unreadable_error(path, line)
    start = len(content[:first_bad_byte].decode("utf-8", errors="replace"))
    sample = text[max(start - 10, 0) : start + 10]
    warn(
        f"{path}, line {line}: not UTF-8, so read as Windows-1252: {sample!r}. If that is wrong, save it as UTF-8.",
        name="not_utf8",
    )
    return text


def read_text(path: Path) -> str:
    """Return the file's text, with line feeds as line endings and one spelling for each accented letter."""
    content = read_bytes(path)
    for signature, kind in BINARY_SIGNATURES.items():
        if content.startswith(signature):
            raise ModelError(f"{path}: expected text, but this file is {kind}. Save it as plain text.")
    note_text_file(path, encoding_of(content))
    text = _decode(content, path)
    if "\0" in text:
        raise _unreadable_error(path, text.count("\n", 0, text.index("\0")) + 1)
    text = composed(text.lstrip("\ufeff"))  # a second byte-order mark, from a program that took the first for text
    if "\r" in text:
        text = text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")
    return text

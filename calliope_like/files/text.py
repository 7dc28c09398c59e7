"""Turns a user's file into text. Every reader of a text format starts here."""

import codecs
import re
import unicodedata
from pathlib import Path

from calliope_like.errors import ModelError, nearest, warn

# UTF-32 comes first: its little-endian mark begins with that of UTF-16.
MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
WINDOWS_1252 = {0xDC00 + byte: bytes([byte]).decode("cp1252", errors="replace") for byte in range(128, 256)}
PACKED = {
    b"PK\x03\x04": "a workbook or a zip archive",
    b"\xd0\xcf\x11\xe0": "a workbook",
    b"\x1f\x8b\x08": "compressed",
}


def composed(text: str) -> str:
    """Give each accented letter one spelling. macOS and some programs write `ü` as `u` and a separate accent."""
    return text if text.isascii() else unicodedata.normalize("NFC", text)


def named_path(folder: Path, name: str | Path) -> Path:
    """Return the path that a model names. One that is not there is sought as Windows would find it.

    That is with either kind of slash, and in any letter case, as long as only one entry fits.
    """
    try:
        if (folder / name).exists():
            return folder / name
        path = folder
        for part in Path(re.sub(r"\\+", "/", str(name))).parts:
            if not (path / part).exists():
                alike = [item for item in path.iterdir() if composed(item.name).lower() == composed(part).lower()]
                if len(alike) == 1:
                    part = alike[0].name
            path /= part
    except OSError:
        return folder / name
    return path


def read_bytes(path: Path, limit: int = -1) -> bytes:
    try:
        with path.open("rb") as file:
            return file.read(limit)
    except FileNotFoundError:
        beside = [item.name for item in path.parent.iterdir()] if path.parent.is_dir() else []
        raise ModelError(f"{path}: there is no such file.{nearest(path.name, beside)}") from None
    except OSError as error:
        raise ModelError(f"{path}: cannot read it: {error.strerror}.") from None


def encoding_of(content: bytes) -> str:
    """Name the encoding by its byte-order mark, or by the zero bytes of unmarked UTF-16; else assume UTF-8."""
    for mark, encoding in MARKS:
        if content.startswith(mark):
            return encoding
    head = content[:400]
    if len(head) > 1 and head.count(0) >= max(len(head) // 3, 1):
        return "utf-16-le" if head[1::2].count(0) > head[::2].count(0) else "utf-16-be"
    return "utf-8"


def read_text(path: Path) -> str:
    """Return the file's text with every line ending in a line feed, and its accents `composed`."""
    content = read_bytes(path)
    for signature, kind in PACKED.items():
        if content.startswith(signature):
            raise ModelError(f"{path}: expected text, but this file is {kind}. Save it as plain text.")
    encoding = encoding_of(content)
    try:
        text = content.decode(encoding)
    except UnicodeDecodeError as error:
        line = content.count(b"\n", 0, error.start) + 1
        # Byte by byte, since text pasted from another program can leave a file partly in each encoding.
        text = content.decode("utf-8", errors="surrogateescape").translate(WINDOWS_1252)
        if encoding not in ("utf-8", "utf-8-sig") or "\ufffd" in text or "\0" in text:
            raise ModelError(f"{path}, line {line}: this is not readable text. Save the file as UTF-8.") from None
        start = len(content[: error.start].decode("utf-8", errors="replace"))
        sample = text[max(start - 10, 0) : start + 10]
        warn(
            f"{path}, line {line}: not UTF-8, so read as Windows-1252: {sample!r}. If that is wrong, save it as UTF-8."
        )
    if "\0" in text:
        line = text.count("\n", 0, text.index("\0")) + 1
        raise ModelError(f"{path}, line {line}: this is not readable text. Save the file as UTF-8.")
    text = composed(text.lstrip("\ufeff"))  # a second mark, from a program that took the first for text
    return text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n") if "\r" in text else text

"""Read a file or a stream, and decode it as text in the encoding that it seems to have."""

import codecs
import os
import re
import warnings
from itertools import islice
from pathlib import Path
from typing import BinaryIO, TextIO, TypeAlias

from revpca.errors import InputError, LimitError, excerpt

Source: TypeAlias = str | os.PathLike[str] | BinaryIO | TextIO
MAX_BYTES = 64 * 2**20
_FENCE = re.compile(r"^[ \t]*(?:`{3,}|~{3,})[ \t]*\w*[ \t]*$", re.M)
_TYPOGRAPHY = str.maketrans("\u00a0\u2007\u2009\u202f\u3000“”‘’", "     \"\"''", "\u200b")

# UTF-32 comes first because its little-endian mark begins like UTF-16's.
_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
    codecs.BOM_UTF8: "utf-8-sig",
}


def _detect(data: bytes) -> str:
    for mark, encoding in _MARKS.items():
        if data.startswith(mark):
            return encoding
    if data.count(0) > len(data) // 4:
        return "utf-16-le" if data[1::2].count(0) > data[::2].count(0) else "utf-16-be"
    try:
        data.decode()
    except UnicodeDecodeError:
        return "cp1252"
    return "utf-8"


def _decode(data: bytes, encoding: str | None = None) -> str:
    if data.startswith(b"\xd0\xcf\x11\xe0"):
        raise InputError("this is an old or a locked workbook; save the sheet as .xlsx or CSV")
    if data.startswith(b"PK\x03\x04"):
        raise InputError("this is a workbook or an archive, not text")
    declared, encoding = encoding, encoding or _detect(data)
    try:
        text = data.decode(encoding)
    except LookupError:
        raise InputError(f"there is no text encoding '{excerpt(encoding)}'") from None
    except UnicodeError as error:
        line = data.count(b"\n", 0, getattr(error, "start", 0)) + 1
        raise InputError(f"line {line}: this is not {encoding} text; give its encoding") from None
    if encoding == "cp1252" and not declared:
        warnings.warn(
            "the file is not UTF-8 and was read as Windows-1252; "
            "if names look wrong, give its encoding",
            stacklevel=2,
        )
    return text


def tidied(text: str) -> str:
    """With plain line ends, and only what is inside a Markdown fence. Lines keep their numbers."""
    text = text.lstrip("\ufeff").rstrip("\x1a\x00").replace("\r\n", "\n").replace("\r", "\n")
    fences = list(islice(_FENCE.finditer(text), 2))
    if len(fences) == 2 and re.search(
        r"\S[ \t]*\n\s*\S|\{", inside := text[fences[0].end() : fences[1].start()]
    ):
        return "\n" * text.count("\n", 0, fences[0].end()) + inside
    return text


def straightened(text: str) -> str:
    """For text that did not parse as it stood: without the spaces and quotes of word processors."""
    return text.translate(_TYPOGRAPHY)


def read_source(source: Source) -> tuple[bytes | str, Path | None]:
    """All that a path or a stream holds, and the path if it is one."""
    try:
        if not isinstance(source, str | os.PathLike):
            return source.read(MAX_BYTES + 1), None
        with Path(source).open("rb") as stream:
            return stream.read(MAX_BYTES + 1), Path(source)
    except UnicodeError:
        cause = "it is not text in the stream's encoding; give its path, or open it with 'rb'"
    except AttributeError:
        cause = "give a path or an open file"
    except (OSError, ValueError) as error:
        cause = getattr(error, "strerror", None) or str(error)
    raise InputError(f"cannot read {label_of(source)}: {cause}")


def label_of(source: Source) -> str:
    named = isinstance(source, str | os.PathLike)
    return excerpt(source if named else getattr(source, "name", "<stream>"), 200)


def as_text(data: bytes | str, encoding: str | None = None) -> str:
    if len(data) > MAX_BYTES:
        raise LimitError(f"the file is larger than {MAX_BYTES // 2**20} MiB")
    if not (text := tidied(data if isinstance(data, str) else _decode(data, encoding))).strip():
        raise InputError("the file is empty")
    return text

"""Tells from a file's first bytes how it is compressed and encoded."""

from __future__ import annotations

import codecs
import re
from importlib import import_module
from typing import IO, cast

MEGABYTE = 1 << 20
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8-sig"),
)
_COMPRESSIONS = ((rb"\x1f\x8b", "gzip"), (rb"\xfd7zXZ\x00", "lzma"), (rb"BZh[1-9](1AY&SY|\x17rE8P)", "bz2"))


def decompressing(stream: IO[bytes], head: bytes) -> IO[bytes] | None:
    """None if the stream, which starts with `head`, is not compressed."""
    for magic, module in _COMPRESSIONS:
        if re.match(magic, head):
            return cast(IO[bytes], import_module(module).open(stream))
    return None


def damage_errors() -> tuple[type[Exception], ...]:
    """What reading a damaged compressed file raises. EOFError is for a truncated one."""
    import lzma
    import zlib

    return EOFError, OSError, lzma.LZMAError, zlib.error


def encoding_of(head: bytes) -> str | None:
    """None unless it has a byte-order mark, or the zero byte beside each ASCII character that shows UTF-16."""
    for mark, encoding in _MARKS:
        if head.startswith(mark):
            return encoding
    even, odd = head[:1024:2].count(0), head[1:1024:2].count(0)
    if max(even, odd) * 8 < min(len(head), 1024) or min(even, odd) * 4 >= max(even, odd):
        return None
    return "utf-16-be" if even > odd else "utf-16-le"


def too_large(name: str, megabytes: float) -> str:
    return f"{name}: the input is over the size limit of {megabytes:g} MB; --max-size raises it"

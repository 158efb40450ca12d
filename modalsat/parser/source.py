"""Gets clean UTF-8 out of files as they arrive: compressed, in any usual encoding, with any line ends."""

from __future__ import annotations

import codecs
import io
import re
import sys
from collections.abc import Sequence
from typing import IO, cast

from modalsat._native import Limits
from modalsat.errors import InputError, ParseError, cause_of
from modalsat.records import record

MEGABYTE = 1 << 20
_CHUNK = 4 * MEGABYTE
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8-sig"),
)
_COMPRESSIONS = ((rb"\x1f\x8b", "gzip"), (rb"\xfd7zXZ\x00", "lzma"), (rb"BZh[1-9](1AY&SY|\x17rE8P)", "bz2"))
_NOT_TEXT = (
    (b"%PDF-", "a PDF"),
    (b"\x89PNG", "a PNG picture"),
    (b"\xff\xd8\xff", "a JPEG picture"),
    (b"GIF87a", "a GIF picture"),
    (b"GIF89a", "a GIF picture"),
    (b"PK\x03\x04", "a zip archive or an office document"),
)
_CONTROL = re.compile(rb"[\x00-\x08\x0e-\x19]")


@record(frozen=True)
class InputLimits:
    """Each is far above what published benchmarks bring."""

    megabytes: float = 1024  # after decompression
    nesting: int = 10_000_000
    problems: int = 1_000_000


DEFAULT_LIMITS = InputLimits()


class Source:
    """A named text, in UTF-8 with LF line ends. Offsets into it count bytes."""

    def __init__(self, name: str, data: bytes, path: str | None = None) -> None:
        self.name, self.data, self.path = name, data, path
        self._counted = (0, 1)

    def text(self, start: int, end: int) -> str:
        return self.data[start:end].decode(errors="replace")

    def line_of(self, offset: int) -> int:
        """Asking in increasing order reads the text only once."""
        start, line = self._counted if offset >= self._counted[0] else (0, 1)
        self._counted = (offset, line + self.data.count(b"\n", start, offset))
        return self._counted[1]

    def place_of(self, offset: int) -> tuple[int, int]:
        return self.line_of(offset), len(self.text(self.data.rfind(b"\n", 0, offset) + 1, offset)) + 1

    def error(self, offset: int, message: str, expected: Sequence[str] = ()) -> ParseError:
        end = self.data.find(b"\n", offset)
        line_text = self.text(self.data.rfind(b"\n", 0, offset) + 1, len(self.data) if end < 0 else end)
        return ParseError(message, self.name, *self.place_of(offset), line_text, expected)


def source_from_text(name: str, text: str) -> Source:
    # A command line that is not UTF-8 arrives with its bytes as lone surrogates.
    try:
        return Source(name, _with_plain_line_ends(text.encode()))
    except UnicodeEncodeError:
        return Source(name, _with_plain_line_ends(text.encode(errors="replace")))


def load(path: str, input_limits: InputLimits, limits: Limits) -> Source:
    """The path `-` is standard input."""
    if path == "-":
        if sys.stdin is None:
            raise InputError("<stdin>: standard input is closed")
        return read_stream("<stdin>", sys.stdin.buffer, input_limits, limits)
    try:
        with open(path, "rb") as stream:
            source = read_stream(path, stream, input_limits, limits)
    except OSError as error:
        raise InputError(f"{path}: {cause_of(error)}") from None
    source.path = path
    return source


def read_stream(name: str, stream: IO[bytes], input_limits: InputLimits, limits: Limits) -> Source:
    data = _read_all(name, stream, input_limits, limits)
    for magic, module in _COMPRESSIONS:
        if re.match(magic, data):
            data = _decompress(name, data, module, input_limits, limits)
            break
    data = _with_plain_line_ends(_to_utf8(name, data))
    if not data or data.isspace():
        raise InputError(f"{name}: the input is empty")
    return Source(name, data)


def _read_all(name: str, stream: IO[bytes], input_limits: InputLimits, limits: Limits) -> bytes:
    # BytesIO hands over its buffer, so the text is in memory only once.
    gathered = io.BytesIO()
    while chunk := stream.read(_CHUNK):
        gathered.write(chunk)
        if gathered.tell() > input_limits.megabytes * MEGABYTE:
            raise InputError(
                f"{name}: the input is over the size limit of {input_limits.megabytes:g} MB; --max-size raises it"
            )
        limits.check()
    return gathered.getvalue()


def _decompress(name: str, data: bytes, module: str, input_limits: InputLimits, limits: Limits) -> bytes:
    import lzma
    import zlib
    from importlib import import_module

    try:
        with import_module(module).open(io.BytesIO(data)) as stream:
            return _read_all(name, cast(IO[bytes], stream), input_limits, limits)
    except EOFError:
        raise InputError(f"{name}: the compressed file is truncated") from None
    except (OSError, lzma.LZMAError, zlib.error) as error:
        raise InputError(f"{name}: the compressed file is damaged ({error})") from None


def _to_utf8(name: str, data: bytes) -> bytes:
    for magic, kind in _NOT_TEXT:
        if data.startswith(magic):
            raise InputError(f"{name}: this is {kind}, not a text file")
    if data[257:262] == b"ustar" and data[262:263] in (b"\0", b" ") and b"\0" in data[:257]:
        raise InputError(f"{name}: this is a tar archive; unpack it, or give it to `modalsat bench`")
    encoding = next((encoding for mark, encoding in _MARKS if data.startswith(mark)), None) or _unmarked(data)
    if encoding:
        try:
            data = data.decode(encoding).encode()
        except UnicodeDecodeError as error:
            raise InputError(f"{name}: this is neither a text file nor valid {error.encoding}") from None
    if b"\0" in data or len(_CONTROL.findall(data, 0, 1024)) > 2:
        raise InputError(f"{name}: this is a binary file, not a text file")
    if data.isascii():
        return data
    for encoding in ("utf-8", "cp1252"):
        try:
            return data.decode(encoding).encode()
        except UnicodeDecodeError:
            continue
    return data.decode("latin-1").encode()


def _unmarked(data: bytes) -> str | None:
    """UTF-16 without a byte-order mark shows in the zero byte beside each ASCII character."""
    even, odd = data[:1024:2].count(0), data[1:1024:2].count(0)
    if max(even, odd) * 8 < min(len(data), 1024) or min(even, odd) * 4 >= max(even, odd):
        return None
    return "utf-16-be" if even > odd else "utf-16-le"


def _with_plain_line_ends(data: bytes) -> bytes:
    return data.replace(b"\r\n", b"\n").replace(b"\r", b"\n") if b"\r" in data else data

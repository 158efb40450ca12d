"""Proof files, which are written and read as streams, and compressed if their names ask."""

from __future__ import annotations

import bz2
import gzip
import io
import json
import lzma
import zlib
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path
from typing import IO, Any

from modalsat.errors import InputError, cause_of
from modalsat.files import whole_file
from modalsat.modal.problem import Problem
from modalsat.proofs.checker import HEADER, ProofRejected, check_lines

_COMPRESSORS: dict[str, Callable[[IO[bytes]], Any]] = {
    ".gz": lambda stream: gzip.GzipFile("", "wb", 3, stream, mtime=0),
    ".xz": lambda stream: lzma.LZMAFile(stream, "wb", preset=1),  # noqa: SIM115
    ".bz2": lambda stream: bz2.BZ2File(stream, "wb"),
}
_DECOMPRESSORS: dict[bytes, Callable[[IO[bytes]], Any]] = {
    b"\x1f\x8b": gzip.open,
    b"\xfd7": lzma.open,
    b"BZ": bz2.open,
}
_LONGEST_LINE = 1 << 28


def spelling(name: str) -> str:
    """One word, whatever the name holds."""
    return json.dumps(name).replace(" ", "\\u0020")


@contextmanager
def proof_writer(path: str | Path) -> Iterator[Callable[[bytes], object]]:
    """The file appears only once the whole proof is in it."""
    with ExitStack() as stack:
        stream: Any = stack.enter_context(whole_file(path))
        if compressor := _COMPRESSORS.get(Path(path).suffix.lower()):
            stream = stack.enter_context(compressor(stream))
        stream.write(f"{HEADER}\n".encode())
        yield stream.write


def _lines(stream: io.BufferedReader, name: str) -> Iterator[str]:
    decompressor = _DECOMPRESSORS.get(stream.peek(2)[:2])
    number = 0
    try:
        with io.TextIOWrapper(
            decompressor(stream) if decompressor else stream, "utf-8-sig", "replace"
        ) as text:
            while line := text.readline(_LONGEST_LINE):
                number += 1
                yield line
    except (EOFError, OSError, lzma.LZMAError, zlib.error):
        raise ProofRejected(name, number + 1, "the compressed file is truncated or damaged") from None


def check_proof_file(
    path: str | Path, problem: Problem, check_limits: Callable[[], None] = lambda: None
) -> None:
    """The path `-` is standard input. Raises ProofRejected, or InputError if the file cannot be opened."""
    try:
        with open(0 if path == "-" else path, "rb", closefd=path != "-") as stream:
            check_lines(_lines(stream, str(path)), problem, str(path), check_limits)
    except OSError as error:
        raise InputError(f"{path}: {cause_of(error)}") from None

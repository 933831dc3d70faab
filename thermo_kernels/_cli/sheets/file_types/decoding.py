"""From bytes to text, in blocks of whole lines."""

import io
import json
from typing import Any

from ..source import refusing
from .limits import MAX_ROW_SIZE, check_size

_AS_WINDOWS_1252 = {0xDC00 + byte: bytes([byte]).decode("cp1252", "backslashreplace") for byte in range(128, 256)}
_GUESSED = (
    "the file is not UTF-8, so its text is read as Windows-1252; --encoding names another code page, such as cp1250 "
    "(Central Europe), cp932 or euc_jp (Japanese), gb18030 or cp950 (Chinese), or cp949 (Korean)"
)
_UNDECODABLE = "the file cannot be decoded ({}); name its encoding with --encoding"


def _marked_encoding(start: bytes) -> str | None:
    if (name := json.detect_encoding(start)) in ("utf-8-sig", "utf-16", "utf-32"):  # these have a byte-order mark
        return name
    for name, high_bytes in (("utf-16-le", start[1::2]), ("utf-16-be", start[::2])):
        if high_bytes.count(0) > len(start) / 4:
            return name
    return None


class Decoder(io.TextIOWrapper):
    """Decodes by the byte-order mark, or else by `encoding`. With neither, it reads UTF-8 or else Windows-1252."""

    def __init__(self, stream: Any, encoding: str | None) -> None:
        self.known_encoding = _marked_encoding(stream.peek(4096)[:4096]) or encoding
        self.doubts: set[str] = set()
        errors = "strict" if self.known_encoding else "surrogateescape"
        with refusing((LookupError,), _UNDECODABLE):
            super().__init__(stream, self.known_encoding or "utf-8", errors, newline="")

    def read_block(self, size: int) -> str:
        """At least `size` characters, up to the end of a line; nothing at the end of the file."""
        with refusing((UnicodeError,), _UNDECODABLE):
            block = self.read(size)
            rest = self.readline(MAX_ROW_SIZE + 1)
        check_size(len(rest), MAX_ROW_SIZE, "a line")
        block += rest
        if self.known_encoding:
            return block
        if "\x1b$" in block:
            self.doubts.add("the file has the escape codes of Japanese text; try --encoding iso2022_jp")
        try:
            block.encode()
        except UnicodeEncodeError:
            self.doubts.add(_GUESSED)
            return block.translate(_AS_WINDOWS_1252)
        return block

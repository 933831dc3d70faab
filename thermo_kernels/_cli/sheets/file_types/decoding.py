"""From bytes to text, in blocks of whole lines."""

import codecs
import io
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
    if start.startswith((codecs.BOM_UTF32_LE, codecs.BOM_UTF32_BE)):
        return "utf-32"
    if start.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        return "utf-16"
    if start.startswith(codecs.BOM_UTF8):
        return "utf-8-sig"
    for name, high_bytes in (("utf-16-le", start[1::2]), ("utf-16-be", start[::2])):
        if high_bytes.count(0) > len(start) / 4:
            return name
    return None


class Decoder(io.TextIOWrapper):
    """Decodes by the byte-order mark, or else by `encoding`. With neither, it reads UTF-8 or else Windows-1252."""

    def __init__(self, stream: Any, encoding: str | None) -> None:
        self._encoding = _marked_encoding(stream.peek(4096)[:4096]) or encoding
        self.doubts: set[str] = set()
        errors = "strict" if self._encoding else "surrogateescape"
        with refusing((LookupError,), _UNDECODABLE):
            super().__init__(stream, self._encoding or "utf-8", errors, newline="")

    @property
    def is_plain_utf8(self) -> bool:
        return not self._encoding and not self.doubts

    def read_block(self, size: int) -> str:
        """At least `size` characters, up to the end of a line; nothing at the end of the file."""
        with refusing((UnicodeError,), _UNDECODABLE):
            block = self.read(size)
            rest = self.readline(MAX_ROW_SIZE + 1)
        check_size(len(rest), MAX_ROW_SIZE, "a line")
        block += rest
        return block if self._encoding else self._guessed(block)

    def _guessed(self, block: str) -> str:
        if "\x1b$" in block:
            self.doubts.add("the file has the escape codes of Japanese text; try --encoding iso2022_jp")
        try:
            block.encode()
        except UnicodeEncodeError:
            self.doubts.add(_GUESSED)
            return block.translate(_AS_WINDOWS_1252)
        return block

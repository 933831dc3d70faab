"""Opening a fluid file, and passing it to the reader for its kind of equation."""

import functools
import pickle
import tomllib
from pathlib import Path

import numpy as np

from ..._base.errors import FluidFileError
from ..._fitting.piecewise import RoughCurvesError
from ..._simd import cache
from ..model import Model
from .gas_only_file import read_gas_model
from .helmholtz_file import curves_path, read_helmholtz_model
from .section import Section
from .transport_tables import FOLDER, REFERENCES, read_transport

FORMAT = 1
LARGEST_FILE = 4 << 20  # bytes; the largest built-in one has 6 kB
_READ_BY = ("_loading/*.py", "_loading/files/*.py", "_boundaries/base.py", "_boundaries/pure/*.py", "_fitting/*.py")
"""With `_models`, the sources that a stored model depends on."""


def read_text(path: Path) -> str:
    """Read the file as text. TOML is UTF-8, but editors on Windows may add a byte-order mark or save UTF-16."""
    with path.open("rb") as file:
        data = file.read(LARGEST_FILE + 1)
    if len(data) > LARGEST_FILE:
        raise FluidFileError(f"{path}: a fluid file may have at most {LARGEST_FILE >> 20} MB; is this the right file?")
    try:
        text = data.decode("utf-16" if data[:2] in (b"\xff\xfe", b"\xfe\xff") else "utf-8-sig")
    except UnicodeDecodeError as error:
        line = data.count(b"\n", 0, error.start) + 1
        raise FluidFileError(f"{path}: line {line} is not UTF-8 text; save the file as UTF-8") from None
    return text.replace("\r\n", "\n").replace("\r", "\n")


def parse(text: str, path: Path) -> Section:
    """Parse the TOML, and check that this release can read its format."""
    try:
        file = Section(tomllib.loads(text), str(path))
    except (ValueError, RecursionError) as error:  # also numbers and nesting that are too much for Python
        raise FluidFileError(f"{path}: not valid TOML: {error}") from None
    if file.number("format") != FORMAT:
        raise file.error("format", f"is {file.number('format'):g}, but this release reads format {FORMAT}")
    return file


def read_model(text: str, path: Path) -> Model:
    """Make the model that a file describes. `path` serves for messages, and to find the files that go with it."""
    file = parse(text, path)
    if file.section("eos").text("form") == "helmholtz":
        return read_transport(file, path).attached_to(read_helmholtz_model(file, text, path))
    with np.errstate(all="ignore"):  # wrong constants give NaN, which the checks report by key
        try:
            return read_gas_model(file)
        except (RoughCurvesError, OverflowError, ZeroDivisionError):
            raise file.error("eos", "and its correlations give saturation curves that are not smooth") from None


@functools.cache
def _common_version() -> bytes:
    """What every stored model depends on. The fluids from which others scale their transport count by size and date."""
    references = [(folder / f"{name}.toml").stat() for name in REFERENCES for folder in (FOLDER, FOLDER.parent)]
    stamps = repr([np.__version__, *((file.st_size, int(file.st_mtime)) for file in references)])
    return cache.source_digest(*_READ_BY, "_models/**/*.py") + stamps.encode()


def read_built_in_model(path: Path) -> Model:
    """Like `read_model`. A Helmholtz model is kept in the cache, since parsing is a third of a fluid's first use."""
    text = read_text(path)
    if not curves_path(path).exists():
        return read_model(text, path)
    others = (other.read_bytes() for other in (curves_path(path), FOLDER / path.name) if other.exists())
    version = b"".join([_common_version(), text.encode(), *others])
    file = cache.file_name(cache.symbol_for("model", f"{path.parent.name}/{path.name}".encode()), is_custom=False)
    if (content := cache.read(file, version)) is None:
        cache.write(file, version, content := pickle.dumps(read_model(text, path)))
    # It comes from the pickle even when it is new, so that its formulas have the same keys in the cache either way.
    return pickle.loads(content)

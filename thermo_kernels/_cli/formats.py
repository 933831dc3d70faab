"""The formats of tables, and which one a file's name calls for."""

from pathlib import Path

import click

_ENDINGS = {
    "text": (".txt", ".text", ".dat", ".out", ".log", ".prn", ""),
    "csv": (".csv",),
    "tsv": (".tsv", ".tab"),
    "markdown": (".md", ".markdown"),
    "html": (".html", ".htm"),
    "xlsx": (".xlsx",),
}
FORMATS = tuple(_ENDINGS)
_FORMAT_OF = {ending: kind for kind, endings in _ENDINGS.items() for ending in endings}
_READABLE_AS_ANY_TEXT = ("text", "csv", "tsv", "markdown")
# Endings that promise a format. Its own programs would take anything else for a damaged file, so not even --format
# may write another under such a name.
BINDING_ENDINGS = (
    ".xlsx .xls .xlsm .xlsb .xlt .xltx .ods .fods .numbers .pdf .ps .eps .xps .doc .docx .odt .rtf .pages .ppt .pptx "
    ".odp .epub .png .jpg .jpeg .gif .svg .tif .tiff .bmp .webp .parquet .pq .feather .arrow .orc .avro .h5 .hdf .hdf5 "
    ".nc .mat .npy .npz .pkl .pickle .db .sqlite .dbf .tdms .json .jsonl .ndjson .xml .xhtml .yaml .yml .toml .ipynb "
    ".tex .htm .html .md .markdown .zip .gz .bz2 .xz .zst .7z .tar"
)


def format_for(asked: str | None, path: Path | None) -> str:
    """No file gets a name that promises something else than it holds."""
    if path is None:
        if asked == "xlsx":
            raise click.UsageError("xlsx needs a file: add -o table.xlsx")
        return asked or "text"
    ending = path.suffix.lower()
    implied = _FORMAT_OF.get(ending)
    foreign = not implied and ending in BINDING_ENDINGS.split()
    if foreign or not (asked or implied):
        usual = ", ".join(endings[0] for endings in _ENDINGS.values())
        advice = {".pdf": ", and print the .html for a PDF"}.get(ending, "")
        advice = advice if foreign else ", or give --format"
        raise click.UsageError(f"cannot write {ending} files; use {usual}{advice}")
    if asked and implied and ending and asked != implied and (asked == "xlsx" or implied not in _READABLE_AS_ANY_TEXT):
        raise click.UsageError(f"--format {asked} does not suit a {ending} file; end its name in {_ENDINGS[asked][0]}")
    return asked or implied or "text"

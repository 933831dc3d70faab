"""`eval` loses and changes nothing, and refuses what is too large or damaged."""

import datetime
import decimal
import os
import re
import subprocess
import sys
import zipfile
from pathlib import Path

import openpyxl
import pyarrow as pa
import pyarrow.parquet as pq
import pytest
from evaluated import enthalpy, workbook

HEADER, STATE = ["T [°C]", "p [bar]", "note"], [12.5, 2.93]
MB = 1 << 20


def parquet(notes, **options):
    columns = [[x] * len(notes) for x in STATE]
    pq.write_table(pa.table([*columns, notes], HEADER), "in.parquet", compression="zstd", **options)
    return Path("in.parquet")


def altered(change, part="xl/worksheets/sheet1.xml"):
    """A workbook in which a function has rewritten one part, or all."""
    with (
        zipfile.ZipFile(workbook(S=[HEADER, [*STATE, "a"], [*STATE, 7]])) as old,
        zipfile.ZipFile("bad.xlsx", "w", zipfile.ZIP_DEFLATED) as new,
    ):
        for name in old.namelist():
            new.writestr(name, change(old.read(name)) if part in (name, None) else old.read(name))
    return Path("bad.xlsx")


@pytest.mark.parametrize(
    ("sheets", "lost"),
    [
        ({"S": [HEADER, STATE], "Other": [["x"]]}, "the other sheets"),
        ({"S": [HEADER, STATE, [*STATE, "=A2*2"]]}, "the formulas"),
        ({"S": [HEADER, ["Avg", "Avg"], STATE]}, "a row of the header"),
        ({"S": [["A title"], HEADER, STATE]}, "the rows above the header"),
    ],
)
@pytest.mark.parametrize("name", ["in.xlsx", "link.xlsx"])
def test_the_input_is_not_replaced_by_less(evaluate, sheets, lost, name):
    before = workbook(**sheets).read_bytes()
    os.link("in.xlsx", "link.xlsx")
    assert evaluate(Path("in.xlsx"), f"--sheet S -o {name}").refuses(lost)
    assert (Path(name).read_bytes(), sorted(os.listdir())) == (before, ["in.xlsx", "link.xlsx"])


def test_a_plain_table_may_be_replaced(evaluate):
    assert evaluate(workbook(S=[HEADER, STATE]), "-o in.xlsx").code == 0
    assert openpyxl.load_workbook("in.xlsx").active["D2"].value == enthalpy(*STATE)


def test_typed_text_does_not_become_a_formula(evaluate):
    risky, harmless = ["=1+1", "@SUM(A1)", "+A1", "-2+3", "\t=1+1"], ["-5", "-1.5e-3", "+7", "-", "a=b"]
    evaluate(parquet(risky + harmless), "-o text.xlsx")
    for name in ("in.parquet", "text.xlsx"):
        rows = evaluate(Path(name), "--column T=T --column p=p").rows
        assert [row["note"] for row in rows] == [f"'{text}" for text in risky] + harmless
    book = workbook(S=[[*HEADER[:2], "@note"], [-5.5, 1, -3]])
    assert evaluate(book).output.startswith("T [°C],p [bar],'@note,h [kJ/kg],status\n-5.5,1,-3,")


@pytest.mark.parametrize("text", ["a\rb", "a\r\nb\n", 'a,"b"', "a\uffff\ufffe\x00\x0b", "_x0041_", "a\u2028b\x85"])
def test_text_survives_every_format(evaluate, text):
    quoted = text.replace('"', '""')
    content = ",".join(HEADER) + f'\n12.5,2.93,"{quoted}"' * 2
    for name in ("out.csv", "out.tsv", "out.xlsx", "out.parquet"):
        evaluate(content, f"-o {name}")
        assert [row["note"] for row in evaluate(Path(name), "--column T=T --column p=p").rows] == [text] * 2
    assert openpyxl.load_workbook("out.xlsx").active.max_row == 3


def test_quotations_may_span_the_blocks_of_a_long_file(evaluate):
    notes = ["x\n" * (i % 700) + "y" for i in range(1000)] + ["z\r\n" * 200_000]
    content = ",".join(HEADER) + "".join(f'\r\n12.5,2.93,"{note}"' for note in notes)
    assert [row["note"] for row in evaluate(content).rows] == notes
    assert f"line {content.count(chr(10)) + 2}:" in evaluate(content + '\n1,"1,234"').errors


@pytest.mark.parametrize(
    ("value", "as_text"),
    [
        (2**53, False),
        (2**53 + 1, True),
        (-(2**63), True),
        (0.1 + 0.2, False),
        (decimal.Decimal("0.12345678901234567891"), True),
        (datetime.datetime(2024, 3, 1, 8), False),
        (datetime.datetime(2024, 3, 1, 8, 0, 0, 123456), True),
        (datetime.date(1850, 1, 1), True),
    ],
)
def test_a_workbook_rounds_nothing(evaluate, value, as_text):
    evaluate(parquet([value]), "-o out.xlsx")
    assert openpyxl.load_workbook("out.xlsx").active["C2"].value == (str(value) if as_text else value)


def test_parquet_columns_come_through_whole(evaluate):
    columns = {
        "T [K]": [300.0, None],
        "p [bar]": [1, None],
        "when": pa.array([1, None], pa.timestamp("ns", "UTC")),
        "site": pa.array(["a", None]).dictionary_encode(),
        "large": pa.array(["a", None], pa.large_string()),
        "bytes": [b"\xff", None],
        "nested": [["a", "b"], None],
        "record": [{"a": "b"}, None],
    }
    pq.write_table(pa.table(columns), "in.parquet")
    assert evaluate(Path("in.parquet"), "-o out.parquet").code == 0
    assert pq.read_table("out.parquet").select(list(columns)).equals(pq.read_table("in.parquet"))


@pytest.mark.parametrize("coding", ["PLAIN", "DELTA_BYTE_ARRAY", "DELTA_LENGTH_BYTE_ARRAY"])
def test_parquet_text_in_any_coding(evaluate, coding):
    file = parquet(["ab", "ac"], use_dictionary=False, column_encoding={"note": coding})
    assert [row["note"] for row in evaluate(file).rows] == ["ab", "ac"]


def with_shared_texts(items):
    """As Excel saves text: in a part of its own, to which the cells point."""
    main = "http://schemas.openxmlformats.org/spreadsheetml/2006/main"
    kind = "application/vnd.openxmlformats-officedocument.spreadsheetml.sharedStrings+xml"
    listed = f'<Override PartName="/xl/texts.xml" ContentType="{kind}"/></Types>'.encode()
    pointer = b'<c r="C3" t="s"><v>1</v>'
    file = altered(lambda xml: re.sub(rb'<c r="C3".*?</v>', pointer, xml).replace(b"</Types>", listed), part=None)
    with zipfile.ZipFile(file, "a", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("xl/texts.xml", f'<sst xmlns="{main}"><si><t/></si>{items}</sst>')
    return file


def test_shared_text(evaluate):
    rich = "<si><r><rPr><b/></rPr><t>a_x000D_</t></r><r><t>b</t></r><rPh><t>reading</t></rPh></si>"
    assert evaluate(with_shared_texts(rich)).rows[1]["note"] == "a\rb"


def test_rows_out_of_order_are_kept(evaluate):
    assert len(evaluate(altered(lambda xml: xml.replace(b'row r="3"', b'row r="2"'))).rows) == 2


def test_a_formula_with_no_stored_value_is_reported(evaluate):
    assert "formulas have no stored value" in evaluate(workbook(S=[HEADER, STATE, [12.5, "=B2"]])).errors


@pytest.mark.parametrize("ending", ["pdf", "xls", "ODS", "html", "json", "csv.gz"])
def test_text_is_not_written_under_another_formats_name(evaluate, ending):
    assert evaluate("T [K],p [bar]\n300,1\n", f"-o out.{ending}").refuses("cannot write")
    assert os.listdir() == ["in.csv"]


def cell(content):
    return lambda xml: xml.replace(b"<v>7</v>", content())


TOO_MUCH = {
    "long line": (lambda: "T [K],p [bar]\n300,1\n" + "x" * (17 * MB), "16 MB"),
    "endless quotation": (lambda: 'T [K],p [bar]\n300,1\n"' + ("x" * 999 + "\n") * 17_000, "16 MB"),
    "wide line": (lambda: "T [K],p [bar]\n300,1" + "," * 20_000, "16,384 columns"),
    "large cell": (lambda: altered(cell(lambda: b"<v>" + b"7" * (17 * MB) + b"</v>")), "16 MB"),
    "large shared cell": (lambda: with_shared_texts(f"<si><t>{'x' * 17 * MB}</t></si>"), "16 MB"),
    "no such text": (lambda: with_shared_texts(""), "not a readable"),
    "many tags": (lambda: altered(cell(lambda: b"<v/>" * 1_100_000)), "1,000,000 XML tags"),
    "large styles": (lambda: altered(lambda xml: xml + b" " * (17 * MB), "xl/styles.xml"), "16 MB"),
    "far row": (lambda: altered(lambda xml: xml.replace(b'row r="3"', b'row r="2000000000"')), "1,048,576"),
    "far column": (lambda: altered(lambda xml: xml.replace(b'"C3"', b'"ZZZ3"')), "16,384 columns"),
    "entities": (lambda: altered(lambda xml: b'<!DOCTYPE a [<!ENTITY b "c">]>' + xml), "entities"),
    "cut sheet": (lambda: altered(lambda xml: xml[: xml.index(b'<row r="3"')]), "not a readable"),
    "cut styles": (lambda: altered(lambda xml: xml[:200], "xl/styles.xml"), "not a readable"),
    "bad number": (lambda: altered(cell(lambda: b"<v>seven</v>")), "not a readable"),
    "large Parquet cell": (lambda: parquet(["x" * (17 * MB)]), "16 MB"),
    "repeated Parquet cell": (
        lambda: parquet(pa.DictionaryArray.from_arrays([0] * 5000, ["x" * 500_000]), store_schema=False),
        "1,000 times its size",
    ),
    "cut Parquet": (lambda: parquet(["a"]).read_bytes()[:-20], "not readable as Parquet"),
}


@pytest.mark.parametrize("case", TOO_MUCH)
def test_oversize_and_damaged_files(evaluate, case):
    make, words = TOO_MUCH[case]
    assert evaluate(make(), "-o out.csv").refuses(words)
    assert not Path("out.csv").exists()


@pytest.mark.skipif(sys.platform != "linux", reason="needs ulimit -v")
def test_an_endless_line_is_refused_within_a_memory_limit():
    command = f"ulimit -v 1500000; tr '\\0' x < /dev/zero | {sys.executable} -m thermo_kernels eval - --fluid R134a"
    done = subprocess.run(command, shell=True, capture_output=True, text=True, cwd=Path(__file__).parents[2])
    assert (done.returncode, done.stderr) == (1, "Error: a line is larger than the limit of 16 MB\n")

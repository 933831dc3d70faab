"""Inputs for `eval`, what it wrote, and the right values for R134a."""

import csv
import io
from pathlib import Path
from typing import NamedTuple

import openpyxl
import pytest
from CoolProp.CoolProp import PropsSI


def enthalpy(celsius, bar):
    return pytest.approx(PropsSI("H", "T", celsius + 273.15, "P", bar * 1e5, "R134a") / 1000, rel=1e-8)


class Outcome(NamedTuple):
    code: int
    output: str
    errors: str

    @property
    def rows(self):
        delimiter = max(",;\t", key=self.output.partition("\n")[0].count)
        return list(csv.DictReader(io.StringIO(self.output, newline=""), delimiter=delimiter))

    def numbers(self, heading="h [kJ/kg]"):
        assert self.code == 0, self.errors
        return [float(row[heading].replace(",", ".")) if row[heading] else None for row in self.rows]

    def statuses(self):
        return [row["status"] for row in self.rows]

    def refuses(self, *words):
        """With one line that has all these words, and no output."""
        assert (bool(self.code), self.output, self.errors.count("\n")) == (True, "", 1), self.errors
        return all(word in self.errors for word in words) or pytest.fail(self.errors)


def workbook(formats=(), **sheets):
    """Saves the rows of each sheet. `formats` has number formats for cells of the first."""
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    for cell, shown in dict(formats).items():
        book.worksheets[0][cell].number_format = shown
    book.save("in.xlsx")
    return Path("in.xlsx")

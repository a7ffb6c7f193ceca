import csv
import io
import zipfile
from datetime import UTC, date, datetime
from decimal import Decimal

import pytest
from django.utils import translation
from python_calamine import CalamineWorkbook

from common import wording
from common.tables.writing import Heading, csv_chunks, write_xlsx
from funds.rules.vocabulary import Kind
from instructions.rules.reading.columns import KINDS
from instructions.rules.reading.template import template
from tests.unit.files.samples import HEADER, ROW, as_csv, records, repacked

FORMULAS = ["=1+1", "+1", "-1+1", "@SUM(A1)", "\t=1+1", "{=1}", "<r><f>1</f></r>"]
VALUES = [
    "0200004509088123456",
    Decimal("-51356317.21"),
    Decimal("12345678901234567.89"),
    date(2027, 1, 4),
    datetime(2027, 1, 3, 23, 30, tzinfo=UTC),
]


def workbook(row):
    target = io.BytesIO()
    write_xlsx(target, [Heading("h")] * len(row), iter([row]), title="a/b")
    return target.getvalue()


def csv_row(row):
    text = b"".join(csv_chunks([Heading("h")] * len(row), iter([row]))).decode()
    assert text.startswith("\ufeff")
    return list(csv.reader(io.StringIO(text)))[1]


def test_another_reader_finds_accounts_amounts_and_beijing_times_intact():
    sheet = CalamineWorkbook.from_filelike(io.BytesIO(workbook(VALUES))).get_sheet_by_index(0)
    *values, moment = sheet.to_python()[1]
    assert values == [VALUES[0], -51356317.21, "12345678901234567.89", VALUES[3]]
    assert str(moment) == "2027-01-04 07:30:00"
    assert csv_row(VALUES) == [
        *("0200004509088123456\t", "-51356317.21", "12345678901234567.89\t"),
        *("2027-01-04", "2027-01-04 07:30:00"),
    ]


def test_users_text_is_never_a_formula():
    assert b"<f" not in zipfile.ZipFile(io.BytesIO(workbook(FORMULAS))).read(
        "xl/worksheets/sheet1.xml"
    )
    assert [cell[0] for cell in csv_row(FORMULAS)] == [*"'''''{<"]


def test_a_csv_export_takes_rows_only_as_they_are_wanted():
    rows = iter([["a"], ["b"]])
    chunks = csv_chunks([Heading("h")], rows)
    assert (next(chunks), next(chunks), next(rows)) == ('\ufeff"h"\r\n'.encode(), b'"a"\r\n', ["b"])


@pytest.mark.parametrize("english", [False, True])
def test_the_template_reads_back_once_it_is_filled_in(english):
    cells = "".join(f'<c t="inlineStr"><is><t>{cell}</t></is></c>' for cell in ROW)
    typed = f"<row>{cells}</row></sheetData>".encode()
    filled = repacked(template(english=english), lambda xml: xml.replace(b"</sheetData>", typed))
    assert records(filled) == records(as_csv([HEADER, ROW]))


@pytest.mark.parametrize("language", ["en", "zh-hans"])
def test_a_kind_reads_back_from_the_label_that_pages_show(language):
    with translation.override(language):
        assert [KINDS(wording.label(kind)) for kind in Kind] == list(Kind)

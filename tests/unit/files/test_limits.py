import struct

import pytest

from banking.rules.answers import read_pain002
from banking.rules.payment_files import write_pain001
from banking.rules.reading import read_statements
from tests.support.refusals import refused
from tests.unit.files.samples import (
    HEADER,
    ROW,
    as_csv,
    as_xls,
    as_xlsx,
    payment_file,
    records,
    repacked,
)

READERS = [records, read_statements, read_pain002]


@pytest.mark.parametrize("read", READERS)
def test_a_file_over_20_mb_is_refused(read):
    with refused("file_too_large"):
        read(b" " * (20 * 2**20 + 1))


@pytest.mark.parametrize("count", [50_001, 500_000])
def test_a_table_of_over_50_000_rows_is_refused(count):
    with refused("file_too_large") as caught:
        records(as_csv([HEADER]) + b"1,2\n" * count)
    assert caught.value.figures == {"limit": "50,000"}


def test_a_workbook_that_unpacks_to_over_200_mb_is_refused_unopened():
    content = bytearray(as_xlsx([HEADER, ROW]))
    struct.pack_into("<I", content, content.index(b"PK\x01\x02") + 24, 201 * 2**20)
    with refused("file_too_large") as caught:
        records(bytes(content))
    assert caught.value.figures == {"limit": 200}


def test_a_cell_in_the_far_corner_is_refused_without_allocating_the_sheet():
    with refused("file_too_large"):
        records(as_xlsx([HEADER, ROW], finish=lambda _, sheet: sheet.write("XFD1048576", 1)))
    with refused("file_broken"):
        records(as_xls([HEADER, ROW], lambda sheet: sheet.write(65535, 255, 1)))


def test_a_sheet_that_only_claims_absurd_dimensions_is_read():
    claim = repacked(as_xlsx([HEADER, ROW]), lambda xml: xml.replace(b"A1:I2", b"A1:XFD1048576"))
    assert len(records(claim)) == 1


@pytest.mark.parametrize("content", [b"," * 4_000_000, b"\n" * 2_000_000], ids=["wide", "tall"])
def test_endless_empty_cells_are_refused(content):
    with refused("file_too_large"):
        records(content)


@pytest.mark.parametrize(
    ("content", "code"),
    [
        (b"", "file_empty"),
        (as_csv([HEADER]), "file_empty"),
        (b"%PDF-1.7\n", "file_type"),
        (b"<html><table></table></html>", "file_type"),
        (b"some,thing\n1,2\n", "missing_columns"),
        ("fund,payee\n1,Société Générale\n".encode("cp1252"), "file_encoding"),
        (as_csv([HEADER, ROW]).replace("云".encode(), b"\xe4\xba"), "file_encoding"),
    ],
)
def test_what_is_no_table_of_instructions_is_refused_by_name(content, code):
    with refused(code):
        records(content)


@pytest.mark.parametrize("read", READERS)
@pytest.mark.parametrize("encoding", ["utf-8", "utf-16"])
def test_xml_with_entities_is_refused(read, encoding, tmp_path):
    (outside := tmp_path / "outside").write_text("text")
    doctype = f'<!DOCTYPE Document [<!ENTITY e SYSTEM "{outside.as_uri()}">]><Document'
    text = write_pain001(payment_file()).decode().replace("<Document", doctype)
    with refused("file_type") as caught:
        read(text.replace("M1", "&e;").encode(encoding))
    assert caught.value.ground.key == "file_type/doctype"


def test_a_workbook_with_entities_is_refused():
    doctype = b'<!DOCTYPE a [<!ENTITY e "1">]><worksheet'
    with refused("file_broken"):
        records(repacked(as_xlsx([HEADER, ROW]), lambda xml: xml.replace(b"<worksheet", doctype)))

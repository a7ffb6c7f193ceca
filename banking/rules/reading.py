"""Statements from a file of any supported format, which is told from its content."""

from banking.rules.bank_tables import read_bank_table
from banking.rules.camt053 import read_camt053
from banking.rules.mt940 import is_mt940, read_mt940
from banking.rules.statements import Statement
from common.tables.reading import is_workbook
from common.tables.sheets import Progress, check_size
from common.xml import is_xml


def read_statements(content: bytes, *, progress: Progress | None = None) -> list[Statement]:
    """A statement that does not add up is returned, and says so. A damaged file is refused."""
    check_size(content)
    if not is_workbook(content):
        if is_xml(content):
            return read_camt053(content)
        if is_mt940(content):
            return read_mt940(content)
    return read_bank_table(content, progress=progress)

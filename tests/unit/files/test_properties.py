"""Seeded, so that a failure here fails again."""

import io
import random
from dataclasses import replace
from datetime import date
from decimal import Decimal

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from banking.rules.answers import Answer, Status, read_pain002
from banking.rules.payment_files import Payment, write_pain001
from banking.rules.reading import read_statements
from banking.rules.simulated import write_camt053, write_pain002
from common import wording
from common.refusals import Refusal
from common.tables.writing import csv_chunks, write_xlsx
from instructions.rules.reading.template import template_headings
from tests.unit.files import samples
from tests.unit.files.samples import HEADER, NOW, PAYEE, ROW, as_csv, as_xls, as_xlsx, records
from tests.unit.files.test_statements import BANKS

seeded = settings(derandomize=True, database=None, deadline=None, max_examples=40)
amounts = st.integers(1, 99_999_999_999_999).map(lambda fen: Decimal(fen).scaleb(-2))
signed = st.builds(lambda amount, sign: amount * sign, amounts, st.sampled_from([1, -1]))
accounts = st.text("0123456789", min_size=1, max_size=32)
words = (
    st.text("云杉合计万元（）aZ09=+-@'\",;<>&_x ", min_size=1, max_size=40)
    .map(str.strip)
    .filter(bool)
)
days = st.dates(date(2000, 1, 1), date(2099, 12, 31))


@seeded
@given(st.lists(st.tuples(amounts, days, words, accounts, words), min_size=1, max_size=4))
def test_exported_instructions_read_back_unchanged(drawn):
    rows = [[*ROW[:2], *each[:4], *ROW[6:8], each[4]] for each in drawn]
    headings, workbook = template_headings()[:9], io.BytesIO()
    write_xlsx(workbook, headings, rows, title="1")
    names = ("amount", "payment_date", "payee_name", "payee_account", "purpose")
    for content in (workbook.getvalue(), b"".join(csv_chunks(headings, rows))):
        found = [[record[name] for name in names] for record in records(content)]
        assert found == [[str(value) for value in each] for each in drawn]


@seeded
@given(amounts)
def test_an_amount_in_ten_thousands_loses_no_fen(amount):
    rows = [["单位：万元"], HEADER, samples.row(金额=float(amount.scaleb(-4)))]
    assert records(as_xlsx(rows))[0]["amount"] == str(amount)


@seeded
@given(amounts, accounts, words)
def test_a_payment_file_reads_back_unchanged(amount, account, remark):
    payee = replace(PAYEE, payee_account=account)
    payment = Payment(end_to_end_id="E", amount=amount, payee=payee, kind="ipo", remark=remark)
    (found,) = records(write_pain001(samples.payment_file(payment)))
    assert (found["amount"], found["payee_account"]) == (str(amount), account)
    assert (found["kind"], found["remark"]) == ("ipo", remark)


@seeded
@given(st.lists(signed, min_size=1, max_size=6), st.booleans())
def test_a_statement_is_the_same_in_every_format(movements, newest_first):
    sent = samples.statement(*movements)

    def swift(amount):
        return ("D" if amount < 0 else "C"), str(abs(amount)).replace(".", ",")

    lines = [":20:S", ":25:1", ":60F:{}270104CNY{}".format(*swift(sent.opening))]
    lines += [":61:270104{}{}NTRFNONREF".format(*swift(amount)) for amount in movements]
    lines += [":62F:{}270104CNY{}".format(*swift(sent.closing))]
    rows = [[f"{e.date} {e.booked_time}", f"{e.amount:,}", e.balance] for e in sent.entries]
    table = as_csv([["交易时间", "交易金额", "余额"], *(rows[::-1] if newest_first else rows)])
    camt = write_camt053(sent, created_at=NOW)
    for content in (camt, "\r\n".join(lines).encode(), table):
        (read,) = read_statements(content)
        assert (read.opening, read.closing, read.balanced) == (sent.opening, sent.closing, True)
        assert [entry.amount for entry in read.entries] == movements
    assert read_statements(camt)[0].record == sent.record


def damage(content, chance):
    start = chance.randrange(len(content))
    end = start + chance.choice([0, 1, 1, 2, 8, 60, len(content)])
    noise = [b"", chance.randbytes(end - start if end < len(content) else 3), b"9" * 40]
    noise += [chance.choice('",\n-.0<>:²٣万').encode(), content[max(start - 30, 0) : start]]
    return content[:start] + chance.choice(noise) + content[end:]


TABLE = [["单位：元"], [*HEADER, "到账时间"], [*ROW, "14:00"], ["合计1笔", "", 1400]]
ANSWER = Answer(
    message_id="A",
    original_message_id="M",
    payments=[Status(code="ACSC", batch_id="B", end_to_end_id="E", amount=Decimal(1))],
)
FILES = {
    "csv": (records, lambda: as_csv(TABLE)),
    "utf-16": (records, lambda: as_csv(TABLE, encoding="utf-16")),
    "xlsx": (records, lambda: as_xlsx(TABLE)),
    "xls": (records, lambda: as_xls(TABLE)),
    "pain.001": (records, lambda: write_pain001(samples.payment_file())),
    "pain.002": (read_pain002, lambda: write_pain002(ANSWER, created_at=NOW)),
    "camt.053": (
        read_statements,
        lambda: write_camt053(samples.statement(Decimal(5)), created_at=NOW),
    ),
    "mt940": (read_statements, lambda: samples.MT940),
    **{bank: (read_statements, lambda bank=bank: as_csv(BANKS[bank][1])) for bank in BANKS},
}


def count_refusals(read, contents):
    """Anything raised that is not a refusal, or has no sentence, fails the test."""
    count = 0
    for content in contents:
        try:
            read(content)
        except Refusal as refusal:
            count += bool(wording.explain(refusal))
    return count


@pytest.mark.parametrize("name", FILES)
def test_damaged_bytes_give_a_refusal_and_never_a_crash(name):
    read, make = FILES[name]
    content, chance = make(), random.Random(name)
    read(content)
    tries = 8 if name == "xls" else 150  # each xls starts a process
    assert count_refusals(read, (damage(content, chance) for _ in range(tries)))


@pytest.mark.parametrize(
    "part", ["worksheets/sheet1.xml", "workbook.xml", "styles.xml", "sharedStrings.xml"]
)
def test_damage_inside_a_workbook_gives_a_refusal_and_never_a_crash(part):
    content, chance = as_xlsx(TABLE), random.Random(part)
    damaged = (
        samples.repacked(content, lambda xml: damage(xml, chance), f"xl/{part}") for _ in range(60)
    )
    assert count_refusals(records, damaged)

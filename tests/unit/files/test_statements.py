import re
from datetime import date, time
from decimal import Decimal

import pytest

from banking.rules.reading import read_statements
from banking.rules.simulated import write_camt053
from common import wording
from tests.support.refusals import refused
from tests.support.shared import shared, shared_rows
from tests.unit.files.samples import MT940, NOW, as_csv, as_xls, as_xlsx, statement, validate

OWN, OTHER = "755900000010901", "0200004509088123456"


def table(*lines):
    return [line.split("|") for line in lines]


# Made up from the column names that each bank is known to use.
BANKS = {
    "merchants": (as_xlsx, table(
        "交易明细", f"账号|{OWN}|币种|人民币", "对账单期初余额|1,000.00|对账单余额|650.00",
        "账号|交易日|交易时间|借方金额|贷方金额|余额|摘要|流水号|用途|业务参考号|收(付)方名称|收(付)方账号",
        f"{OWN}|2027-01-04|10:00:00|400.00||600.00|转账|B1|存款|E1|云杉证券|{OTHER}",
        f"{OWN}|2027-01-04|11:00:00||50.00|650.00|转账|B2|利息||云杉证券|{OTHER}",
    )),
    "icbc": (as_xlsx, table(
        "[HISTORYDETAIL]",
        "本方账号|对方账号|交易时间|借/贷|借方发生额|贷方发生额|摘要|用途|对方单位名称|余额",
        f"{OWN}|{OTHER}|2027-01-04 10:00:00|借|400.00|0.00|转账|存款|云杉证券|600.00",
        f"{OWN}|{OTHER}|2027-01-04 11:00:00|贷||50.00|转账|利息|云杉证券|650.00",
    )),
    "boc": (lambda rows: as_csv(rows, encoding="gbk"), table(
        f"查询账号[ Inquirer account number ]|{OWN}\t", "总笔数[ Total number ]|2",
        "交易类型[ Transaction Type ]|付款人账号[ Debit Account No. ]|付款人名称[ Payer's Name ]"
        "|收款人账号[ Payee's Account Number ]|收款人名称[ Payee's Name ]"
        "|交易日期[ Transaction Date ]|交易时间[ Transaction time ]|交易货币[ Trade Currency ]"
        "|交易金额[ Trade Amount ]|交易后余额[ After-transaction balance ]",
        f"往账|{OWN}\t|青岚基金|{OTHER}\t|云杉证券|20270104\t|10:00:00|CNY|-400.00\t|600.00",
        f"来账|{OTHER}\t|云杉证券|{OWN}\t|青岚基金|20270104\t|11:00:00|CNY|+50.00\t|650.00",
    )),
    "agricultural": (as_xls, table(
        "账户明细", f"账号:{OWN[:2]}-{OWN[2:]}|户名:青岚基金|币种:人民币",
        "交易时间|收入金额|支出金额|账户余额|对方账号|对方户名|交易用途",
        f"2027-01-04 10:00:00||400.00|600.00|{OTHER}|云杉证券|存款",
        f"2027-01-04 11:00:00|50.00||650.00|{OTHER}|云杉证券|利息",
        "总收入笔数|总收入金额|总支出笔数|总支出金额", "1|50.00|1|400.00",
    )),
    "citic": (as_xlsx, table(
        *[""] * 13, f"账号：|{OWN}", "起始日期：|20270104|截止日期：|20270104",
        "交易日期|交易时间|对方账号|对方账户名称|借方发生额|贷方发生额|账户余额|摘要|退汇标识|附言",
        f"2027-01-04|10:00:00|{OTHER}|云杉证券|400.00||600.00|转账|否|存款",
        f"2027-01-04|11:00:00|{OTHER}|云杉证券||50.00|650.00|转账|否|利息",
    )),
}  # fmt: skip
PLAIN = "交易日期|借方金额|贷方金额|余额"


@pytest.mark.parametrize("folder", ["camt053", "mt940"])
def test_public_statements_read_as_their_banks_state_them(folder):
    expected = {}
    for row in shared_rows(f"outside/{folder}/expected.csv"):
        figures = [Decimal(row[name]) for name in ("opening", "closing", "entries", "entries_net")]
        stated = (row["currency"], *figures, row["reconciles"] == "yes")
        expected.setdefault(row["file"], []).append(stated)
    assert expected
    for name, stated in expected.items():
        read = read_statements(shared(f"outside/{folder}/{name}").read_bytes())
        found = [
            (s.currency, s.opening, s.closing, len(s.entries), s.net, s.balanced) for s in read
        ]
        assert found == stated, name


@pytest.mark.parametrize("newest_first", [False, True])
@pytest.mark.parametrize("bank", BANKS)
def test_each_banks_table_gives_the_same_statement(bank, newest_first):
    write, rows = BANKS[bank]
    if newest_first:
        first = next(n for n, row in enumerate(rows) if "10:00:00" in "".join(row))
        rows = [*rows[:first], rows[first + 1], rows[first], *rows[first + 2 :]]
    (read,) = read_statements(write(rows))
    assert (read.account, read.currency, read.opening, read.closing) == (OWN, "CNY", 1000, 650)
    assert read.balanced
    assert [(e.date, e.booked_time, e.amount, e.balance) for e in read.entries] == [
        (date(2027, 1, 4), time(10), -400, 600),
        (date(2027, 1, 4), time(11), 50, 650),
    ]
    parties = {(e.counterparty_name, e.counterparty_account) for e in read.entries}
    assert parties == {("云杉证券", OTHER)}


def test_a_table_keeps_the_references_that_matching_needs():
    write, rows = BANKS["merchants"]
    entry = read_statements(write(rows))[0].entries[0]
    assert (entry.reference, entry.end_to_end_id, entry.description) == ("B1", "E1", "转账 存款")


def test_the_balances_tell_the_order_within_a_day():
    (read,) = read_statements(as_csv(table(PLAIN, "20270104||5|95", "20270104|10||90")))
    assert (read.opening, read.closing, read.balanced) == (100, 95, True)


def test_a_missing_line_is_found_by_the_running_balance():
    (read,) = read_statements(as_csv(table(PLAIN, "20270104|10||90", "20270105|10||70")))
    assert "row 3 shows a balance of 70.00, where 80.00" in wording.explain(read.discrepancy)


def test_a_table_without_balances_is_never_called_balanced():
    (read,) = read_statements(as_csv(table("币种：美元", "交易日期|交易金额", "20270104|-10")))
    assert (read.currency, read.opening, read.balanced) == ("USD", None, False)


def test_accounts_in_one_table_become_separate_statements():
    rows = table(f"账号|{PLAIN}", "11|20270104|10||90", "22|20270104||5|5", "11|20270104|1||89")
    read = read_statements(as_csv(rows))
    assert [(s.account, s.closing, s.balanced) for s in read] == [("11", 89, True), ("22", 5, True)]


def test_a_day_without_movement_is_a_statement():
    (read,) = read_statements(as_csv(table(f"账号：{OWN}", "期初余额|5|期末余额|5", PLAIN)))
    assert (read.account, read.entries, read.balanced) == (OWN, (), True)


@pytest.mark.parametrize(
    "last", ["20270104|5|5|90", "20270104|||90", "20270104|1.005||89", "合计|11|0"]
)
def test_a_doubtful_line_refuses_the_table_with_its_row(last):
    with refused("unreadable") as caught:
        read_statements(as_csv(table(PLAIN, "20270104|10||90", last)))
    assert caught.value.figures["row"] == 3


def test_mt940_keeps_references_signs_reversals_and_crosses_new_year():
    (read,) = read_statements(MT940)
    paid, returned = read.entries
    assert (paid.date, paid.value_date) == (date(2027, 1, 4), date(2026, 12, 31))
    assert (paid.amount, paid.balance) == (Decimal("-400.50"), Decimal("599.50"))
    assert (paid.end_to_end_id, paid.reference) == ("009901-000001", "B1")
    assert (paid.counterparty_name, paid.counterparty_account) == ("云杉证券", OTHER)
    assert (returned.amount, returned.reversal, returned.end_to_end_id) == (20, True, "")


@pytest.mark.parametrize(
    "content", [MT940[: MT940.index(b":62F")], MT940.replace(b"400,5", b"4O0,5")]
)
def test_mt940_that_is_cut_short_or_garbled_is_refused(content):
    with refused("unreadable"):
        read_statements(content)


def test_the_simulated_banks_statement_is_valid():
    written = write_camt053(statement(Decimal("-1400.00"), Decimal("5.00")), created_at=NOW)
    validate(written, "camt.053.001.08")


def test_a_pending_entry_is_counted_apart():
    written = write_camt053(statement(Decimal("5.00")), created_at=NOW)
    (read,) = read_statements(written.replace(b"BOOK<", b"PDNG<"))
    assert (read.entries, read.unbooked, read.balanced) == ((), 1, False)


def test_a_debit_whose_amount_is_blank_is_not_read_as_zero():
    with refused("unreadable"):
        read_statements(as_csv(table(f"借/贷|{PLAIN}", "借|20270104||0.00|90")))


def test_a_table_with_fewer_lines_than_its_title_announces_is_refused():
    write, rows = BANKS["boc"]
    with refused("unreadable"):
        read_statements(write(rows[:-1]))


@pytest.mark.parametrize("encoding", ["GBK", "Big5", "Shift_JIS", "UTF-16"])
def test_xml_is_read_in_the_encoding_that_it_declares(encoding):
    text = write_camt053(statement(Decimal(5)), created_at=NOW).decode().replace("UTF-8", encoding)
    (read,) = read_statements(text.replace("云杉证券股份", "山川").encode(encoding))
    assert read.entries[0].counterparty_name == "山川有限公司"


def test_a_foreign_currency_in_a_title_is_never_taken_for_renminbi():
    (read,) = read_statements(as_csv(table("单位：美元", PLAIN, "20270104|10||90")))
    assert read.currency == "USD"
    with refused("unreadable"):
        read_statements(as_csv(table("币种：泰铢", PLAIN, "20270104|10||90")))


def test_a_camt_entry_with_only_an_earlier_value_date_belongs_to_the_closing_day():
    content = write_camt053(statement(Decimal(5)), created_at=NOW)
    content = re.sub(rb"(?s)<ValDt>.*?</ValDt>", b"", content)
    content = re.sub(rb"(?s)<BookgDt>.*?</BookgDt>", b"<ValDt><Dt>2026-12-21</Dt></ValDt>", content)
    (entry,) = read_statements(content)[0].entries
    assert (entry.date, entry.value_date) == (date(2027, 1, 4), date(2026, 12, 21))


def test_a_camt_page_that_opens_on_an_interim_balance_is_a_continuation():
    first = write_camt053(statement(Decimal(5)), created_at=NOW)
    pages = [read_statements(each)[0] for each in (first, first.replace(b"OPBD", b"ITBD"))]
    assert [each.is_continuation for each in pages] == [False, True]

"""Small files of each format, made on the spot."""

import csv
import io
import zipfile
from datetime import date, datetime, time
from decimal import Decimal

import xlsxwriter
import xlwt
from lxml import etree

from banking.rules.payment_files import Batch, Payment, PaymentFile
from banking.rules.statements import Entry, Statement
from common.bank_details import BankDetails
from common.business_time import ZONE
from instructions.rules.reading import read_instructions
from tests.support.shared import shared

NOW = datetime(2027, 1, 4, 9, 30, tzinfo=ZONE)
PAYEE = BankDetails("云杉证券股份有限公司", "0200004509088123456", "中国工商银行", "102100099996")
FIELDS = {
    "基金代码": "009901",
    "指令类型": "存款",
    "金额": "1400.00",
    "付款日期": "2027-01-04",
    "收款户名": PAYEE.payee_name,
    "收款账号": PAYEE.payee_account,
    "收款开户行": PAYEE.payee_bank,
    "大额支付行号": PAYEE.payee_bank_code,
    "款项事由": "定期存款",
}
HEADER, ROW = list(FIELDS), list(FIELDS.values())
MT940 = """:20:ST270104
:25:755900000010901
:28C:1/1
:60F:C261231CNY1000,00
:61:2612310104D400,5NTRF009901-000001//B1
:86:/NAME/云杉证券/ACCT/0200004509088123456/REMI/定期存款
:61:270104RD20,NTRFNONREF//B2
:62F:C270104CNY619,50
-
""".encode()


def row(**changes):
    return list((FIELDS | changes).values())


def as_csv(rows, *, encoding="utf-8", delimiter=","):
    text = io.StringIO()
    csv.writer(text, delimiter=delimiter).writerows(rows)
    return text.getvalue().encode(encoding)


def as_xlsx(*sheets, finish=lambda workbook, sheet: None):
    target = io.BytesIO()
    options = {"in_memory": True, "default_date_format": "yyyy-mm-dd"}
    with xlsxwriter.Workbook(target, options) as workbook:
        workbook.set_properties({"created": NOW})
        for rows in sheets:
            sheet = workbook.add_worksheet()
            for number, cells in enumerate(rows):
                sheet.write_row(number, 0, cells)
        finish(workbook, sheet)
    return target.getvalue()


def as_xls(rows, finish=lambda sheet: None):
    workbook, target = xlwt.Workbook(), io.BytesIO()
    sheet = workbook.add_sheet("Sheet1", cell_overwrite_ok=True)
    for number, cells in enumerate(rows):
        for column, cell in enumerate(cells):
            pattern = "yyyy-mm-dd" if isinstance(cell, date) else "General"
            sheet.write(number, column, cell, xlwt.easyxf(num_format_str=pattern))
    finish(sheet)
    workbook.save(target)
    return target.getvalue()


def repacked(workbook, change, part="xl/worksheets/sheet1.xml"):
    target = io.BytesIO()
    with (
        zipfile.ZipFile(io.BytesIO(workbook)) as old,
        zipfile.ZipFile(target, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as new,
    ):
        for name in old.namelist():
            new.writestr(name, change(old.read(name)) if name == part else old.read(name))
    return target.getvalue()


def records(content, **options):
    file = read_instructions(content, **options)
    file.table.check()
    return [each.record for each in file.instructions]


def problems(content):
    return [(p.row, p.column, p.cause.code) for p in read_instructions(content).table.problems]


def payment_file(*payments):
    payments = payments or [
        Payment(end_to_end_id="E1", amount=Decimal("1400.00"), payee=PAYEE, purpose="定期存款")
    ]
    batch = Batch(
        id="B1",
        payment_date=NOW.date(),
        fund_code="009901",
        account_name="青岚成长混合型证券投资基金",
        account="755900000010901",
        bank_code="308584000013",
        payments=payments,
    )
    return PaymentFile(message_id="M1", created_at=NOW, sender="示例银行", batches=[batch])


def statement(*amounts):
    entries = tuple(
        Entry(
            date=NOW.date(),
            booked_time=time(10, number),
            amount=amount,
            reference=f"B{number}",
            end_to_end_id=f"E{number}",
            counterparty_name=PAYEE.payee_name,
            counterparty_account=PAYEE.payee_account,
            description="定期存款",
        )
        for number, amount in enumerate(amounts)
    )
    return Statement(
        account="755900000010901",
        currency="CNY",
        opening=Decimal("1000.00"),
        closing=Decimal("1000.00") + sum(amounts),
        opening_date=NOW.date(),
        closing_date=NOW.date(),
        reference="S1",
        entries=entries,
    ).with_running_balances()


def validate(content, schema):
    rules = etree.XMLSchema(etree.parse(shared(f"outside/xsd/{schema}.xsd")))
    rules.assertValid(etree.fromstring(content))

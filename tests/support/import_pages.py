"""Takes a workbook, and then its instructions in bulk, through their pages in a browser.

address = import_file(maker_page, write_workbook(path, world.fund.code, payments(200)))
take_bulk_step(maker_page, address, "submit", next_code)
...
expect_count(page, address, "executed", 200)
"""

import io
from decimal import Decimal

from playwright.sync_api import expect

from common import clock
from common.tables.writing import csv_chunks, write_xlsx
from instructions.rules.reading.columns import COLUMNS
from instructions.rules.reading.template import template_headings
from tests.support.instruction_pages import type_code
from tests.support.world import PAYEE

_NAMES = [column.name for column in COLUMNS if column.name != "currency"]


def payments(count, **changes):
    """Rows by field name, no two alike. Pass `payment_date` and the payee's fields for a demo."""
    usual = {"kind": "投资划款", **vars(PAYEE), "purpose": "债券认购款"} | changes
    if "payment_date" not in usual:
        usual["payment_date"] = clock.today()
    return [{"amount": Decimal(100_001 + 101 * n).scaleb(-2), **usual} for n in range(count)]


def _cells(fund, rows):
    return ([({"fund": fund} | row).get(name) for name in _NAMES] for row in rows)


def workbook(fund, rows):
    """The product's own template, filled in. A row may name another `fund`."""
    target = io.BytesIO()
    write_xlsx(target, template_headings(), _cells(fund, rows), title="划款指令")
    return target.getvalue()


def as_csv(fund, rows):
    return b"".join(csv_chunks(template_headings(), _cells(fund, rows)))


def write_workbook(path, fund, rows):
    path.write_bytes(workbook(fund, rows))
    return path


def expect_import_state(page, state):
    expect(page.locator(f"[data-import-state={state}]")).to_be_visible()


def upload(page, path, *, fund=""):
    page.goto("/instructions/imports/")
    page.set_input_files("#id_file", path)
    page.select_option("#id_fund", fund)
    with page.expect_navigation():
        page.click("#upload button")


def import_file(page, path, *, fund=""):
    """Acknowledges any warning, and returns the address of the import."""
    upload(page, path, fund=fund)
    expect_import_state(page, "ready")
    for box in page.locator("#confirmation input[type=checkbox]").all():
        box.check()
    with page.expect_navigation():
        page.click("#confirmation button")
    expect_import_state(page, "imported")
    return page.url


def expect_count(page, address, state, count):
    """Waits for the page to refresh itself, as a person would."""
    page.goto(address)
    expect(page.locator(f"#state-{state} strong")).to_have_text(str(count))


def take_bulk_step(page, address, name, next_code=None):
    """`submit`, `sign`, `confirm`, `execute` or `discard`. Returns the count that was shown."""
    _open(page, address, name)
    return _act(page, next_code)


def record_payments(page, address, references):
    """`references` are the bank's, by instruction number."""
    _open(page, address, "record-payment")
    page.click("#from-table")
    page.fill("#id_pasted", "\n".join(f"{n}\t{reference}" for n, reference in references.items()))
    with page.expect_navigation():
        page.click("#references button")
    return _act(page, None)


def _open(page, address, name):
    page.goto(address)
    with page.expect_navigation():
        page.click(f"#bulk-{name}")


def _act(page, next_code):
    count = int(page.locator("#count").inner_text())
    type_code(page.locator("main form"), next_code)
    with page.expect_navigation():
        page.click("button[name=act]")
    expect(page.locator(".alert.success")).to_be_visible()
    return count

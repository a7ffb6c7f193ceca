from datetime import date
from functools import partial

import pytest
from playwright.sync_api import expect

from instructions.services import importing
from tests.support import import_pages as pages
from tests.support.browser import DESKTOP, PHONE, screenshot
from tests.support.world import STRANGER


@pytest.mark.long
def test_a_workbook_is_corrected_imported_and_paid_in_bulk(
    committed_world, visit, tmp_path, monkeypatch
):
    world, rows = committed_world, pages.payments(6)
    write = partial(pages.write_workbook, tmp_path / "十一月划款.xlsx", world.fund.code)
    maker = visit(world.maker, "/instructions/")
    faults = {"amount": "1.005", "payment_date": date(2026, 11, 21), "payee_bank_code": "1021"}

    with monkeypatch.context() as patch:
        patch.setattr(importing, "SHORT_FILE_BYTES", 0)
        pages.upload(maker, write([*rows[:4], rows[4] | faults, rows[5] | vars(STRANGER)]))
    expect(maker.locator("progress")).to_be_visible()
    importing.work_on_imports()
    expect(maker.locator(".table-preview tbody tr:first-child td.bad")).to_have_count(3)
    screenshot(maker, "import-faulty")

    address = pages.import_file(maker, write(rows))
    screenshot(maker, "import-drafts")
    pages.upload(maker, write(rows))
    for name, (width, height) in {"phone": PHONE, "desktop": DESKTOP}.items():
        maker.set_viewport_size({"width": width, "height": height})
        screenshot(maker, f"import-again-{name}")
    maker.goto("/instructions/imports/")
    screenshot(maker, "import-start")

    checker = visit(world.checker, address)
    for page, person, step in [(maker, world.maker, "submit"), (checker, world.checker, "sign")]:
        assert pages.take_bulk_step(page, address, step, partial(world.next_code, person)) == 6
    world.work()
    pages.take_bulk_step(visit(world.operator, address), address, "confirm")
    reviewer = visit(world.reviewer, "/instructions/references/")
    screenshot(reviewer, "import-references")
    pages.take_bulk_step(reviewer, address, "execute")
    numbers = world.fund.instructions.values_list("number", flat=True)
    assert pages.record_payments(reviewer, address, {n: f"HVPS{n[-6:]}" for n in numbers}) == 6
    world.work()
    pages.expect_count(reviewer, address, "executed", 6)
    with reviewer.expect_download() as download:
        reviewer.click(".export a >> nth=0")
    assert download.value.suggested_filename.endswith(".xlsx")
    reviewer.goto("/instructions/")
    screenshot(reviewer, "import-list")

"""Takes an instruction through its pages in a browser, in either language."""

from PIL import Image, ImageDraw
from playwright.sync_api import expect


def expect_state(page, state):
    """Waits for the page to refresh itself, as a person would."""
    expect(page.locator(f"#state .badge.{state}")).to_be_visible()


def fill_voucher(page, *, fund, amount, purpose="债券认购款", kind="investment", payee=None):
    """Without `payee` (its four fields), the first on the fund's register is taken."""
    page.select_option("#id_fund", fund)
    page.select_option("#id_kind", kind)
    for name, value in (payee or {}).items():
        page.fill(f"#id_{name}", value)
    if not payee:
        expect(page.locator("#register")).to_be_enabled()
        page.select_option("#register", index=1)
    page.fill("#id_amount", amount)
    page.fill("#id_purpose", purpose)


def type_code(form, next_code):
    """`next_code` is called only if the page asks for one."""
    field = form.locator("input.code")
    if field.count():
        field.fill(next_code())


def submit_voucher(page, next_code):
    """Return the address of the new instruction."""
    type_code(page.locator("#voucher"), next_code)
    page.click("button[name=sign]")
    expect_state(page, "signing")
    return page.url


def take_step(page, name, next_code=None, **typed):
    form = page.locator(f"#step-{name}")
    expect(form).to_be_attached()
    if not form.is_visible():
        page.click(f"#open-{name}")
    for field, value in typed.items():
        page.fill(f"#id_{name}-{field}", value)
    type_code(form, next_code)
    with page.expect_navigation():
        page.click(f"#do-{name}")
    expect(page.locator(".alert.success")).to_be_visible()


def sign(page, address, next_code):
    page.goto(address)
    take_step(page, "sign", next_code)


def confirm(page, address):
    page.goto(address)
    expect_state(page, "verified")
    take_step(page, "confirm")


def execute_and_record(page, address, bank_reference="HVPS20260001"):
    page.goto(address)
    take_step(page, "execute")
    expect_state(page, "paying")
    take_step(page, "record-payment", bank_reference=bank_reference)
    expect_state(page, "executed")


def write_fax(path):
    """Two pages at a standard fax's resolution, each with a ring for a seal."""
    page = Image.new("1", (1728, 1143), 1)
    ImageDraw.Draw(page).ellipse((700, 490, 1030, 650), outline=0, width=6)
    page.save(path, save_all=True, append_images=[page], compression="group4", dpi=(204, 98))
    return path

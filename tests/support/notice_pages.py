"""Takes a notice through its pages in real browsers, in either language."""

from urllib.parse import urljoin

from playwright.sync_api import expect

from tests.support.world import PHONE, png


def picture(name, content=None):
    return {"name": f"{name}.png", "mimeType": "image/png", "buffer": content or png()}


def give_notice(*, preparer, sender, caller, confirmer, signatories, code_for):
    """A first notice for all the manager's funds, asking for a maker and a checker.

    The first four are pages of people who are logged in; the sender must be named in the notice
    or be an administrator. `signatories` maps usernames to roles: {"li": ["maker"], ...}.
    `code_for(page)` gives an unused one-time code of that page's person. Returns the address.
    """
    fill_first_notice(preparer, signatories)
    address = save(preparer)
    send(sender, address, code_for)
    call_back(caller, address)
    confirm(confirmer, address, code_for)
    return address


def fill_first_notice(page, signatories):
    page.goto(urljoin(page.url, "/notices/new/"))
    for fund in page.locator("[name=funds]").all():
        fund.check()
    for username, roles in signatories.items():
        name_signatory(page, username, roles)
    page.fill("[name=phones]", PHONE)
    page.set_input_files("[name=seal]", picture("seal"))
    page.set_input_files("[name=scan]", picture("scan"))


def name_signatory(page, username, roles):
    row = page.locator(f'[data-person="{username}"]')
    row.locator("[name$=-named]").check()
    for role in roles:
        row.locator(f"[name$=-roles][value={role}]").check()
    row.locator("[type=file]").set_input_files(picture(username))


def save(page):
    page.locator("#notice-form button.primary").click()
    expect_state(page, "prepared")
    return page.url


def send(page, address, code_for):
    _submit(page, open_step(page, address, "send"), code_for)
    expect_state(page, "sent")


def call_back(page, address):
    form = open_step(page, address, "call-back")
    form.locator("[name$=-address]").select_option(index=1)
    form.locator("[name$=-contact]").fill("示例联系人")
    _submit(page, form)
    expect_state(page, "called_back")


def confirm(page, address, code_for, waiver=""):
    form = open_step(page, address, "confirm")
    if waiver:
        form.locator("[name$=-waiver]").fill(waiver)
    _submit(page, form, code_for)
    expect_state(page, "confirmed")


def open_step(page, address, slug):
    page.goto(address)
    step = page.locator(f'details:has(form[action$="/{slug}/"])')
    step.locator("summary").click()
    return step.locator("form")


def expect_state(page, state):
    expect(page.locator("h1")).to_have_attribute("data-state", state)


def _submit(page, form, code_for=None):
    # A code given in the last five minutes still holds, and then none is asked for.
    if form.locator("input.code").count():
        form.locator("input.code").fill(code_for(page))
    form.locator(".buttons button").click()

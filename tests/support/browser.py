"""Real Chromium, against a demo or against this process's own server."""

import os
import shutil

from tests.support.accessibility import accessibility_faults
from tests.support.screenshots import keep_if_wanted

DESKTOP, PHONE = (1440, 900), (390, 844)
# What a reader would miss: columns on a phone, the current tab, and any tab or menu on a desktop.
CUT_OFF = """() => {
  const all = (selector) => [...document.querySelectorAll(selector)];
  const box = (each) => each.getBoundingClientRect();
  const scrolls = (each) => each.scrollWidth > each.clientWidth;
  const faults = innerWidth < 700
    ? all(":not(.table-preview) > .scrolls:has(> table)").filter(scrolls)
    : [...all(".tabs").filter(scrolls), ...all(".masthead").filter((bar) => box(bar).height > 60)];
  const current = all(".tabs > [aria-current]").filter((tab) => box(tab).left > innerWidth);
  return [...faults, ...current].map((each) => each.innerText.slice(0, 80));
}"""


def launch(playwright):
    # The headless shell is the same engine, and takes a third of the processor time.
    programs = map(shutil.which, ["chromium-headless-shell", "chromium", "google-chrome"])
    path = os.environ.get("CHROMIUM") or next(filter(None, programs), None)
    assert path, "Install Chromium, or name its program in CHROMIUM."
    return playwright.chromium.launch(executable_path=path)


class Windows:
    """Opens a separate browser profile for each person, and gathers what went wrong in any."""

    def __init__(self, browser):
        self.browser = browser
        self.contexts = []
        self.faults = []

    def open(self, url, *, size=DESKTOP, cookies=None):
        # Far from Beijing, so that a page which used the browser's zone would show it.
        context = self.browser.new_context(
            base_url=url,
            viewport=dict(zip(("width", "height"), size, strict=True)),
            timezone_id="America/Chicago",
        )
        self.contexts.append(context)
        context.add_cookies(
            [{"name": n, "value": v, "url": url} for n, v in (cookies or {}).items()]
        )
        page = context.new_page()
        page.on("pageerror", lambda error: self.faults.append(str(error)))
        page.on("console", self._note_blocked_content)
        page.on("response", self._note_server_error)
        return page

    def _note_blocked_content(self, message):
        if "Content Security Policy" in message.text:
            self.faults.append(message.text)

    def _note_server_error(self, response):
        if response.status >= 500:
            self.faults.append(f"{response.status} from {response.url}")

    def close(self):
        for context in self.contexts:
            context.close()


def screenshot(page, name):
    """Fails if the page does not fit its window, or on a serious or critical finding of axe."""
    _fit(page, name)
    faults = accessibility_faults(page)
    assert not faults, "\n\n".join([f"{name} at {page.url}", *faults])


def at_both_widths(page, name):
    """axe looks once, at the width that hides nothing."""
    _resize(page, PHONE)
    _fit(page, f"{name}-phone")
    _resize(page, DESKTOP)
    screenshot(page, name)


def _resize(page, size):
    page.set_viewport_size(dict(zip(("width", "height"), size, strict=True)))


def _fit(page, name):
    page.wait_for_load_state()
    # Two frames, so that whatever answers to the window's size has done so.
    page.evaluate("new Promise((done) => requestAnimationFrame(() => requestAnimationFrame(done)))")
    keep_if_wanted(page, name)
    assert page.evaluate("document.documentElement.scrollWidth <= innerWidth"), name
    assert page.evaluate(CUT_OFF) == [], name

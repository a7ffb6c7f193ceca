"""Brings the Chinese catalogue in line with the source, or with --check says where it is not."""

import argparse
import re
import sys
import tomllib
from collections.abc import Iterator
from io import BytesIO
from pathlib import Path

from babel.messages import Catalog, Message
from babel.messages.extract import extract
from babel.messages.pofile import read_po, write_po
from django.conf import settings
from django.utils.translation.template import templatize

from scripts import ROOT, catalogue

# The arguments of each function that hold text; "c" marks a context.
KEYWORDS = {
    **dict.fromkeys(["_", "gettext", "gettext_lazy", "gettext_noop"]),
    **dict.fromkeys(["ngettext", "ngettext_lazy"], (1, 2)),
    **dict.fromkeys(["pgettext", "pgettext_lazy"], ((1, "c"), 2)),
    **dict.fromkeys(["npgettext", "npgettext_lazy"], ((1, "c"), 2, 3)),
}
PLACEHOLDER = re.compile(r"%%|%(?:\(\w+\))?[-+#0-9.]*[sdifr]|\{\w*(?:![rs])?(?::[^{}]*)?\}")
# Babel's own header carries dates and its version, which would change with every update.
HEADER = r"""msgid ""
msgstr ""
"Language: zh_Hans\n"
"MIME-Version: 1.0\n"
"Content-Type: text/plain; charset=utf-8\n"
"Content-Transfer-Encoding: 8bit\n"
"Plural-Forms: nplurals=1; plural=0;\n"

"""


def sources() -> Iterator[tuple[Path, str]]:
    """Every file that may hold text, as Python."""
    project = tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))
    for package in project["tool"]["hatch"]["build"]["targets"]["wheel"]["packages"]:
        for path in (ROOT / package).rglob("*.py"):
            if not {"migrations", "tests"} & set(path.relative_to(ROOT).parts):
                yield path, path.read_text("utf-8")
    for path in (ROOT / "templates").rglob("*.html"):
        code = templatize(path.read_text("utf-8"), origin=str(path))
        # The indentation of HTML is not valid in Python.
        yield path, "\n".join(line.lstrip() for line in code.splitlines())


def extract_messages() -> Catalog:
    found = Catalog(locale="zh_Hans")
    for path, code in sources():
        calls = extract("python", BytesIO(code.encode()), KEYWORDS)
        for line, text, _comments, context in calls:
            found.add(text, locations=[(str(path.relative_to(ROOT)), line)], context=context)
    return found


def read_catalogue() -> Catalog:
    content = catalogue.SOURCE.read_bytes() if catalogue.SOURCE.exists() else HEADER.encode()
    return read_po(BytesIO(content), abort_invalid=True)


def update(wanted: Catalog, present: Catalog) -> None:
    """Keep the translation of each text that is still wanted, exactly as it stands."""
    updated = Catalog(locale="zh_Hans")
    for message in entries(wanted):
        old = present.get(message.id, message.context) or Message(message.id)
        translation = forms(old.string)[0]
        updated.add(
            message.id,
            (translation,) if message.pluralizable else translation,
            flags=["fuzzy"] if old.fuzzy else [],
            user_comments=old.user_comments,
            context=message.context,
        )
    body = BytesIO()
    write_po(body, updated, width=0, omit_header=True)
    catalogue.SOURCE.parent.mkdir(parents=True, exist_ok=True)
    catalogue.SOURCE.write_bytes(HEADER.encode() + body.getvalue().rstrip() + b"\n")


def problems(wanted: Catalog, present: Catalog) -> Iterator[str]:
    for message in entries(wanted):
        if fault := fault_of(message, present.get(message.id, message.context)):
            path, line = min(message.locations)
            yield f"{path}:{line}: {fault}: {forms(message.id)[0]!r}"
    unused = [old for old in entries(present) if not wanted.get(old.id, old.context)]
    for old in (*unused, *present.obsolete.values()):
        yield f"{catalogue.SOURCE.relative_to(ROOT)}: obsolete: {forms(old.id)[0]!r}"


def fault_of(message: Message, entry: Message | None) -> str | None:
    if entry is None or forms(entry.id) != forms(message.id):
        return "missing"
    # Chinese has one form, which stands for the English plural.
    translation = forms(entry.string)[0]
    if not translation.strip():
        return "empty"
    if entry.fuzzy:
        return "fuzzy"
    if placeholders(translation) != placeholders(forms(message.id)[-1]):
        return "placeholders differ"
    return None


def placeholders(text: str) -> set[str]:
    found = set(PLACEHOLDER.findall(text))
    # Beside a placeholder, a lone per cent sign would make the formatting raise.
    if any(item.startswith("%") for item in found) and "%" in PLACEHOLDER.sub("", text):
        found.add("%")
    return found - {"%%"}


def entries(catalog: Catalog) -> list[Message]:
    """All but the header, in an order that does not depend on where the texts are used."""
    messages = (message for message in catalog if message.id)
    return sorted(messages, key=lambda message: (forms(message.id), message.context or ""))


def forms(text: str | tuple[str, ...] | list[str] | None) -> tuple[str, ...]:
    return tuple(text) if isinstance(text, tuple | list) else (text or "",)


def main() -> int:
    parser = argparse.ArgumentParser(prog="./run translations", description=__doc__)
    parser.add_argument("--check", action="store_true", help="change nothing; fail on any fault")
    check = parser.parse_args().check
    settings.configure()
    wanted = extract_messages()
    if not check:
        update(wanted, read_catalogue())
    faults = list(problems(wanted, read_catalogue()))
    print(*faults, f"{len(wanted)} texts, {len(faults)} to attend to.", sep="\n")
    return 1 if check and faults else 0


if __name__ == "__main__":
    sys.exit(main())

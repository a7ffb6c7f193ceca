"""ISO 20022 messages as XML: read with no entities, DTD or network, and written."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from datetime import datetime
from decimal import Decimal

from lxml import etree

from common.business_time import PLAUSIBLE_YEARS
from common.phrases import translatable as _
from common.refusals import Refusal, bad_input
from common.tables.decoding import decode, marked_encoding
from common.tables.refusals import NOT_A_TABLE, TOO_MANY_ROWS, UNKNOWN_ENCODING
from common.tables.sheets import MOST_ROWS, check_size, quoted

MALFORMED = bad_input(
    "file_broken/xml", _("The XML is damaged or cut short at line %(line)s, column %(column)s.")
)
HAS_DOCTYPE = bad_input(
    "file_type/doctype", _("XML with a DOCTYPE or entities of its own is not accepted.")
)
WRONG_MESSAGE = bad_input("file_type/message", _("This file is not a single %(expected)s message."))
MISSING = bad_input("unreadable/element", _("Line %(line)s: %(element)s is missing."))
REPEATED = bad_input(
    "unreadable/repeated", _("Line %(line)s: %(element)s is given more than once.")
)
BAD_VALUE = bad_input(
    "unreadable/value", _("Line %(line)s: “%(value)s” is not a valid %(element)s.")
)

_NAMESPACE = "urn:iso:std:iso:20022:tech:xsd:"
_MOST_NODES = 2_500_000
_DECLARATION = re.compile(r"\A<\?xml\s[^>]*\?>")
_ENCODING = re.compile(rb"""\s*<\?xml\s[^>]*encoding\s*=\s*["']([\w-]{1,20})""")
# Taken at their word unless the bytes are UTF-8: a file saved again often keeps its first line.
_LEGACY = re.compile(
    r"iso-8859-\d+|windows-\d+|cp\d+|ks_c_.*|shift.jis|euc-\w+|big5", re.IGNORECASE
)


@dataclass(frozen=True, slots=True)
class Node:
    """An element. Paths are local names joined by "/", whatever the namespace or its prefix."""

    element: etree._Element

    @property
    def line(self) -> int:
        return self.element.sourceline or 0

    def all(self, path: str) -> list["Node"]:
        return [Node(element) for element in _descend(self.element, path)]

    def find(self, *paths: str) -> "Node | None":
        """The element at the first of these paths that exists. Two of it would be ambiguous."""
        for path in paths:
            if found := self.all(path):
                if len(found) > 1:
                    raise REPEATED(line=found[1].line, element=path)
                return found[0]
        return None

    def need(self, *paths: str) -> "Node":
        if node := self.find(*paths):
            return node
        raise MISSING(line=self.line, element=paths[0])

    def text(self, *paths: str) -> str:
        node = self.find(*paths) if paths else self
        return (node.element.text or "").strip() if node else ""

    def texts(self, path: str) -> list[str]:
        return [text for node in self.all(path) if (text := node.text())]

    def attribute(self, name: str) -> str:
        return self.element.get(name, "").strip()

    def decimal(self) -> Decimal:
        if not re.fullmatch(r"\+?([0-9]{1,18}(\.[0-9]{0,8})?|\.[0-9]{1,8})", self.text()):
            raise self.invalid()
        return Decimal(self.text())

    def moment(self) -> datetime:
        """A date or a time, with its zone only if it states one."""
        try:
            moment = datetime.fromisoformat(re.sub(r"^(.{10})(Z|[-+].*)$", r"\1", self.text()))
        except ValueError:
            raise self.invalid() from None
        if moment.year not in PLAUSIBLE_YEARS:
            raise self.invalid()
        return moment

    def invalid(self) -> Refusal:
        name = str(self.element.tag).rpartition("}")[2]
        return BAD_VALUE(line=self.line, element=name, value=quoted(self.text()))


def is_xml(content: bytes) -> bool:
    start = content[:1024].decode(marked_encoding(content) or "latin-1", "ignore")
    return start.lstrip("\ufeff \t\r\n").startswith("<")


def read_message(content: bytes, body: str, name: str) -> Node:
    """The one element called `body`, which may lie inside an envelope."""
    check_size(content)
    text = _decode(content).lstrip()
    if re.search(r"(?i)<(html|table)\b|urn:schemas-microsoft-com:office", text[:2000]):
        raise NOT_A_TABLE()  # a web page under the name of a workbook
    if "<!DOCTYPE" in text or "<!ENTITY" in text:
        raise HAS_DOCTYPE()
    if text.count("<") + text.count("=") > _MOST_NODES:
        raise TOO_MANY_ROWS(limit=f"{MOST_ROWS:,}")
    parser = etree.XMLParser(
        resolve_entities=False,
        load_dtd=False,
        no_network=True,
        remove_comments=True,
        remove_pis=True,
        remove_blank_text=True,
        encoding="utf-8",
    )
    try:
        root = etree.fromstring(_DECLARATION.sub("", text).encode(), parser)
    except etree.XMLSyntaxError as error:
        raise MALFORMED(line=error.position[0], column=error.position[1]) from None
    found = list(root.iter("{*}" + body))
    if len(found) != 1:
        raise WRONG_MESSAGE(expected=name)
    return Node(found[0])


class Builder:
    """Writes a message in document order."""

    def __init__(self, element: etree._Element) -> None:
        self.element = element

    @classmethod
    def message(cls, name: str, body: str) -> "Builder":
        namespace = _NAMESPACE + name
        return cls(etree.Element(f"{{{namespace}}}Document", nsmap={None: namespace})).add(body)

    def add(self, path: str, text: str | None = None, **attributes: str) -> "Builder":
        """Append a new element for each step of the path, and return the innermost."""
        element = self.element
        namespace = str(element.tag).partition("}")[0]
        for name in path.split("/"):
            element = etree.SubElement(element, f"{namespace}}}{name}")
        element.text = text
        element.attrib.update(attributes)
        return Builder(element)

    def optional(self, path: str, text: str) -> None:
        if text:
            self.add(path, text)

    def to_bytes(self) -> bytes:
        tree = self.element.getroottree()
        return etree.tostring(tree, encoding="UTF-8", xml_declaration=True, pretty_print=True)


def _descend(element: etree._Element, path: str) -> Iterator[etree._Element]:
    name, _slash, rest = path.partition("/")
    for child in element.iterchildren("{*}" + name):
        if rest:
            yield from _descend(child, rest)
        else:
            yield child


def _decode(content: bytes) -> str:
    declared = _ENCODING.match(content[:1024])
    legacy = declared[1].decode() if declared else ""
    if not _LEGACY.fullmatch(legacy):
        return decode(content)
    try:
        return content.decode("utf-8")
    except UnicodeDecodeError:
        pass
    try:
        return content.decode(legacy)
    except LookupError:
        raise UNKNOWN_ENCODING(line=1) from None
    except UnicodeDecodeError as error:
        raise UNKNOWN_ENCODING(line=content.count(b"\n", 0, error.start) + 1) from None

"""Every route of the portal, with an address that reaches it."""

import re
import uuid
from pathlib import Path

from django.urls import URLResolver, get_resolver
from django.utils.regex_helper import normalize


def access_table():
    """For each method and pattern, one letter for each sort of person."""
    lines = (Path(__file__).parents[1] / "security" / "access_table.txt").read_text().splitlines()
    rows = (line.split() for line in lines if line and not line.startswith("#"))
    return {(method, pattern): "".join(cells) for *cells, method, pattern in rows}


def every_route(patterns=None, namespace="", prefix="/"):
    """Yield each route's name and address. One without a name goes by its address."""
    for entry in get_resolver().url_patterns if patterns is None else patterns:
        address = prefix + _sample(entry.pattern.regex.pattern)
        if isinstance(entry, URLResolver):
            inner = f"{namespace}{entry.namespace}:" if entry.namespace else namespace
            yield from every_route(entry.url_patterns, inner, address)
        else:
            assert get_resolver().resolve(address)
            yield (f"{namespace}{entry.name}" if entry.name else address), address


def _sample(regex):
    samples = ["1", str(uuid.uuid4()), "2026-11-16"]
    arguments = {
        name: next((each for each in samples if re.fullmatch(form, each)), form.split("|")[0])
        for name, form in re.findall(r"\(\?P<(\w+)>([^)]*)\)", regex)
    }
    template, _names = normalize(regex)[0]
    return template % arguments

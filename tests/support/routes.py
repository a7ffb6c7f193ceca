"""Every route of the portal, with an address that reaches it."""

import re
import uuid

from django.urls import URLResolver, get_resolver, reverse


def every_route():
    """Yield each route's name and address. A route that cannot be reached fails the test."""
    for name, kwargs in _walk(get_resolver().url_patterns, "", {}):
        yield name, reverse(name, kwargs=kwargs)


def _walk(patterns, namespace, inherited):
    for entry in patterns:
        kwargs = inherited | _sample_arguments(entry.pattern)
        if isinstance(entry, URLResolver):
            inner = f"{namespace}{entry.namespace}:" if entry.namespace else namespace
            yield from _walk(entry.url_patterns, inner, kwargs)
        else:
            yield f"{namespace}{entry.name}", kwargs


def _sample_arguments(pattern):
    groups = re.findall(r"\(\?P<(\w+)>([^)]*)\)", pattern.regex.pattern)
    samples = ["1", str(uuid.uuid4())]
    return {
        name: next((each for each in samples if re.fullmatch(form, each)), form.split("|")[0])
        for name, form in groups
    }

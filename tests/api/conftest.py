import json
import re
from functools import cache

import jsonschema
import pytest

from portal.views.api_reference import schema_document
from tests.support.api import Api


def _as_json_schema(node):
    """OpenAPI 3.0 has a word of its own for null. Fields that it does not name are refused."""
    if node.get("type") == "object" and "properties" in node:
        node["additionalProperties"] = False
    return {"anyOf": [node, {"type": "null"}]} if node.get("nullable") is True else node


@cache
def schema():
    return json.loads(schema_document(), object_hook=_as_json_schema)


def check_against_schema(method, response):
    path = response.request["PATH_INFO"]
    templates = sorted(schema()["paths"], key=lambda template: template.count("{"))
    matching = (t for t in templates if re.fullmatch(re.sub(r"\{\w+\}", "[^/]+", t), path))
    described = schema()["paths"][next(matching)][method]["responses"][str(response.status_code)]
    if response.get("Content-Type") == "application/json":
        shape = described["content"]["application/json"]["schema"]
        validator = jsonschema.Draft4Validator({**shape, "components": schema()["components"]})
        validator.validate(response.json())


class CheckedApi(Api):
    """Every success in these tests must also be what the published schema promises."""

    def call(self, method, path, *args, **kwargs):
        response = super().call(method, path, *args, **kwargs)
        if response.status_code < 300:
            check_against_schema(method, response)
        return response


@pytest.fixture
def api(world):
    """`api(person)` is that person's client."""
    return cache(CheckedApi)

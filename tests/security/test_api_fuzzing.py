"""Schemathesis calls every operation in the published schema, in this process, on real records."""

import json
import re
from collections import Counter

import pytest
import schemathesis
from django.core.signals import request_finished, request_started
from django.core.wsgi import get_wsgi_application
from django.db import close_old_connections, transaction
from hypothesis import HealthCheck, Phase, given, seed, settings
from hypothesis import strategies as st
from schemathesis import GenerationMode
from schemathesis.checks import not_a_server_error
from schemathesis.core.failures import FailureGroup
from schemathesis.specs.openapi import checks

from portal.views.api_reference import schema_document
from tests.support.api import ROOT, token_for
from tests.support.scene import Scene

CHECKS = [
    not_a_server_error,
    checks.status_code_conformance,
    checks.content_type_conformance,
    checks.response_headers_conformance,
    checks.response_schema_conformance,
]


@pytest.fixture
def scene(world, ring):
    return Scene(world)


@pytest.fixture
def application(scene, settings):
    """Like Django's test client, it leaves the test's connection and its transaction open.

    That client connects the signals again, so the scene, which uses it, comes first.
    """
    settings.RATE_LIMITS = dict.fromkeys(settings.RATE_LIMITS, 0)
    for signal in (request_started, request_finished):
        signal.disconnect(close_old_connections)
    yield get_wsgi_application()
    for signal in (request_started, request_finished):
        signal.connect(close_old_connections)


def test_no_request_gets_a_500_or_an_answer_that_the_schema_does_not_promise(
    world, scene, application, long_run
):
    schema = schemathesis.openapi.from_dict(json.loads(schema_document()))
    schema.app = application
    tokens = {name: token_for(getattr(world, name)) for name in ("maker", "operator", "auditor")}
    statuses, faults = Counter(), {}

    for example in scene.examples:
        who = "operator" if example.scopes == ["operate"] else "maker"
        if re.match("events|bank-|payment-files|statements", example.route):
            who = "auditor" if example.method == "get" else who
        operation = schema[ROOT + example.route][example.method]
        for case in _cases(operation, example, count=20 if long_run else 2, both=long_run):
            with transaction.atomic():
                response = case.call(headers={"Authorization": f"Bearer {tokens[who]}"})
                transaction.set_rollback(True)
            statuses[response.status_code] += 1
            try:
                case.validate_response(response, checks=CHECKS)
            except FailureGroup as failures:
                faults.setdefault(operation.label, failures.message)

    print(f"{len(scene.examples)} operations, {statuses.total()} requests: {statuses}")
    assert not faults, "\n".join(f"{label}\n{fault}" for label, fault in faults.items())
    # Otherwise it has only been knocking at the door.
    assert statuses[200] + statuses[201] > len(scene.examples) / 2
    assert statuses[401] == 0


def _cases(operation, example, *, count, both):
    """Random ids and digests name nothing, so most cases get the example's real ones."""
    form = re.sub(r"\{(\w+)\}", r"(?P<\1>[^/]+)", example.route)
    ids = re.fullmatch(form, example.path).groupdict()
    modes = list(GenerationMode) if both else [GenerationMode.POSITIVE]
    cases = []

    @seed(1)
    @settings(
        max_examples=count * len(modes),
        database=None,
        deadline=None,
        phases=[Phase.generate],
        suppress_health_check=list(HealthCheck),
    )
    @given(st.data())
    def collect(data):
        # An operation that takes nothing cannot be given something invalid.
        takes_input = example.fields or example.parameters
        mode = data.draw(st.sampled_from(modes)) if takes_input else GenerationMode.POSITIVE
        case = data.draw(operation.as_strategy(generation_mode=mode))
        if len(cases) % 5 != 4:
            case.path_parameters = ids
            case.query = _with_real_values(case.query, example.query, len(cases))
            case.body = _with_real_values(case.body, example.body, len(cases))
        cases.append(case)

    collect()
    return cases


def _with_real_values(generated, real, turn):
    """All but one, in turn, so that a strange value gets past the others' checks."""
    if not (real and isinstance(generated, dict)):
        return generated
    spared = [None, *real][turn % (len(real) + 1)]
    return generated | {name: value for name, value in real.items() if name != spared}

from django.core.management import call_command
from django.test import Client
from drf_spectacular.drainage import GENERATOR_STATS

from tests.support.api import ok


def test_the_schema_is_valid_and_made_without_a_warning(tmp_path):
    GENERATOR_STATS.reset()

    call_command("spectacular", "--validate", "--fail-on-warn", "--file", tmp_path / "api.yaml")

    assert "/api/v1/instructions/{id}/record-payment/" in (tmp_path / "api.yaml").read_text()


def test_the_schema_needs_no_token_and_explains_every_operation():
    schema = ok(Client().get("/api/v1/schema/"))

    operations = [each for path in schema["paths"].values() for each in path.values()]
    assert len(operations) > 70
    for operation in operations:
        assert operation["summary"], operation["operationId"]
        assert "application/problem+json" in operation["responses"]["4XX"]["content"]

"""What the 15:00 rush costs. Each query takes about a millisecond, so add one only knowingly."""

from contextlib import contextmanager

from django.db import connection
from django.test.utils import CaptureQueriesContext

from instructions.models import Instruction
from instructions.services import drafting
from instructions.services.review import review_fund
from tests.api.test_imports_and_bulk import bulk
from tests.support.api import created, instruction_body, ok
from tests.support.world import STRANGER

LIFE = [
    ("maker", "submit"),
    ("checker", "sign"),
    (None, "judge"),
    ("operator", "confirm"),
    ("reviewer", "execute"),
    ("reviewer", "record-payment"),
    (None, "post"),
]
MOST_QUERIES = {
    "create": 14,
    "submit": 27,
    "sign": 20,
    "judge": 27,
    "confirm": 13,
    "execute": 31,
    "record-payment": 16,
    "post": 20,
}


@contextmanager
def counted(counts, name):
    with CaptureQueriesContext(connection) as queries:
        yield
    counts[name] = sum("SAVEPOINT" not in each["sql"] for each in queries)


def live(world, api, take):
    counts = {}
    for person, step in LIFE:
        client = person and api(getattr(world, person))
        with counted(counts, step):
            ok(take(client, step)) if person else review_fund(fund_id=world.fund.pk)
    return counts


def test_each_step_of_one_instruction_keeps_to_its_queries(world, api):
    counts, maker, body = {}, api(world.maker), instruction_body(world.fund)
    with counted(counts, "create"):
        draft = created(maker.post("instructions/", body, key="1"))
    reference = {"record-payment": {"bank_reference": "B1"}}

    counts |= live(
        world, api, lambda client, step: client.step(draft, step, **reference.get(step, {}))
    )

    assert Instruction.objects.get().state == "executed"
    assert {
        step: count for step, count in counts.items() if count > MOST_QUERIES.get(step, 0)
    } == {}


def test_a_bulk_step_on_forty_takes_the_queries_of_one_on_two(world, api):
    def counts_for(size):
        contents = [world.content() for _n in range(size)]
        rows = drafting.create_drafts(
            actor=world.maker, fund_code=world.fund.code, contents=contents
        )
        return live(world, api, lambda client, step: bulk(client, step, rows))

    assert counts_for(2) == counts_for(40)
    assert Instruction.objects.filter(state="executed").count() == 42


def test_a_pass_that_finds_nothing_new_writes_no_instruction(world):
    assert world.judged(payee=STRANGER).state == "held"

    with CaptureQueriesContext(connection) as queries:
        review_fund(fund_id=world.fund.pk)

    statements = [each["sql"] for each in queries]
    assert any("supervision_payee" in each for each in statements)
    assert not any(each.startswith('UPDATE "instructions_') for each in statements)

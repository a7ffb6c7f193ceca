"""Pairs of steps of which only one may succeed, each on a fresh instruction."""

from decimal import Decimal
from functools import partial

from django.db import connection

from common.refusals import Refusal
from ledger.rules import RequestKind
from ledger.services import requests
from tests.simulation.model import require
from tests.simulation.overlapping import overlap
from tests.support import books, steps


def execute_and_revoke(world):
    instruction = world.confirmed()
    return partial(steps.execute, world, instruction), partial(
        steps.revoke, world.maker, instruction
    )


def revoke_and_execute(world):
    return execute_and_revoke(world)[::-1]


def reject_and_execute(world):
    instruction = world.confirmed()
    return partial(steps.reject, world, instruction), partial(steps.execute, world, instruction)


def execute_twice(world):
    return (partial(steps.execute, world, world.confirmed()),) * 2


def freeze_everything_and_execute(world):
    if frozen := world.balance().frozen:
        world.move_cash(frozen, kind=RequestKind.UNFREEZE)
    instruction = world.confirmed()
    everything = world.balance().available + Decimal("0.01")
    return _approval(world, RequestKind.FREEZE, everything), partial(_pay, world, instruction)


def _pay(world, instruction):
    """One that the freeze has stopped is rejected, so that it takes no later round's cash."""
    try:
        return steps.execute(world, instruction)
    except Refusal:
        steps.reject(world, instruction)
        raise


def approve_a_receipt_twice(world):
    return (_approval(world, RequestKind.RECEIPT, Decimal(100)),) * 2


def _approval(world, kind, amount):
    request = requests.enter(
        actor=world.operator, fund_code=world.fund.code, kind=kind, amount=amount, reference="R"
    )
    return partial(requests.approve, actor=world.reviewer, request_id=request.pk)


PAIRS = [
    execute_and_revoke,
    revoke_and_execute,
    reject_and_execute,
    execute_twice,
    freeze_everything_and_execute,
    approve_a_receipt_twice,
]


def race_at_every(stride, pair, world):
    """Lets the second step in at every so many of the first's statements. Returns who won."""
    winners = []
    while outcomes := overlap(*pair(world), at_statement=(statement := stride * len(winners))):
        succeeded = [not isinstance(each, Refusal) for each in outcomes]
        require(sum(succeeded) == 1, "not exactly one winner", statement, outcomes)
        winners.append("first" if succeeded[0] else "second")
        with connection.cursor() as cursor:
            for rule, culprit in books.breaches(cursor):
                require(False, rule, statement, culprit)
    return winners

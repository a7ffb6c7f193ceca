"""What the supervision checks share. Each loader is for `Facts.once`."""

from collections.abc import Callable, Iterable
from datetime import date
from functools import cache

from instructions.models import Instruction
from instructions.rules.states import State
from instructions.services.checks import Facts
from supervision.figures import Assets, assets_before
from supervision.queries.entries import Lists
from supervision.rules.caps import OLDEST_VALUATION
from supervision.rules.lists import name_key

# Money that has passed the checks takes up its share of a cap or a consent.
PASSED = (State.VERIFIED, State.PAYING, State.EXECUTED)


def party_of(instruction: Instruction) -> str:
    return instruction.counterparty or instruction.payee_name


def names_on(instruction: Instruction) -> list[str]:
    return [name for name in (instruction.counterparty, instruction.payee_name) if name]


def lists(facts: Facts) -> Lists:
    names = {name for each in facts.instructions for name in names_on(each)}
    return Lists(facts.work.fund, {name_key(name) for name in names})


def valuations(facts: Facts) -> Callable[[date], Assets | None]:
    @cache
    def recent(day: date) -> Assets | None:
        assets = assets_before(facts.work.fund, day)
        return assets if assets and facts.work.today - assets.date <= OLDEST_VALUATION else None

    return recent


def in_turn(facts: Facts, instructions: Iterable[Instruction]) -> list[Instruction]:
    """For sharing out a limit: what is already verified keeps its place, then first come."""
    return sorted(
        (each for each in instructions if each.pk not in facts.rejected),
        key=lambda each: (each.state != State.VERIFIED, each.lodged_at, each.sequence),
    )

"""What all moves share: the portal, the model, the bank, and one seeded source of chance."""

from collections import deque
from contextlib import contextmanager
from decimal import Decimal
from itertools import count
from random import Random

from django.db import connection

from common import clock
from funds.rules.vocabulary import Rail, Role
from instructions.services.rails import set_rail
from tests.simulation.bank import UnreliableBank
from tests.simulation.model import (
    OPERATORS,
    OUTSIDERS,
    STAFF,
    Fund,
    Model,
    require,
)
from tests.simulation.watching import Watcher

EVERYONE = (*STAFF, *OPERATORS, *OUTSIDERS)
# Few and round, so that duplicates, exact fits and amounts right on a limit all happen.
AMOUNTS = [Decimal(each) for each in ("50", "100", "200", "200.01", "300", "300.01", "500", "900")]
OPENING_CASH = Decimal(2000)


class Crash(BaseException):
    """Like a kill, it gets past every `except Exception`."""


class Scene:
    def __init__(self, world, seed):
        self.world, self.random, self.serials = world, Random(seed), count(1)
        self.model, self.bank = Model(clock.now()), UnreliableBank(self.random)
        self.latest = deque(maxlen=25)
        # In a test's own transaction, a crash would take the whole test's work with it.
        self.may_crash = not connection.in_atomic_block
        for preset, by_file in (("standard", False), ("boc", True)):
            code = world.add_fund(preset, cash=OPENING_CASH, notice=False).code
            self.model.funds.append(Fund(code, by_file, preset == "standard", OPENING_CASH))
        set_rail(actor=world.admin, fund_code=code, rail=Rail.ISO20022, reason="Agreed")
        world.deputy = world.add_person("deputy", world.manager)
        world.colleague = world.add_person("colleague", world.custodian, Role.OPERATOR)
        self.people = {name: getattr(world, name) for name in EVERYONE}
        self.watcher = Watcher(self.model, self.people)
        self.reached = self.watcher.reached

    def look(self):
        self.watcher.look()
        for transfer in self.bank.collect():
            payment = self.model.numbered(transfer.number)
            require(payment.state == "paying", "sent to the bank without being due", payment)
            signed_for = payment.order.amount, payment.order.payee_account
            require((transfer.amount, transfer.payee_account) == signed_for, "altered", transfer)

    @contextmanager
    def crashing(self, chance, within=30):
        """Now and then, the process dies just before one of the block's SQL statements."""
        is_doomed = self.may_crash and self.chance(chance)
        left = count(self.random.randrange(within) if is_doomed else -1, -1)

        def die_in_turn(execute, *query):
            if next(left) == 0:
                raise Crash
            return execute(*query)

        try:
            with connection.execute_wrapper(die_in_turn):
                yield
        except Crash:
            self.note("... crashed")
            self.reached["crash"] += 1

    def set_clock(self, moment):
        self.model.now = moment
        self.world.move_to(moment)

    def usually(self, name):
        return self.random.choice(EVERYONE) if self.chance(0.1) else name

    def chance(self, probability):
        return self.random.random() < probability

    def note(self, *words):
        self.latest.append(f"{self.model.now:%a %d %X} {' '.join(map(str, words))}")


class Moves:
    """Some kinds of move. Each is made in the portal and then in the model."""

    def __init__(self, scene):
        self.scene = scene
        self.world, self.model, self.random = scene.world, scene.model, scene.random
        self.people, self.bank, self.watcher = scene.people, scene.bank, scene.watcher
        self.chance, self.note, self.reached = scene.chance, scene.note, scene.reached

    def choices(self):
        """Pairs of a weight and a move, given where things stand."""
        raise NotImplementedError

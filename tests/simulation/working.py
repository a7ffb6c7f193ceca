"""Workers run their tasks late, twice or never, and the bank answers."""

from functools import partial
from unittest.mock import patch

from banking import folders
from banking import tasks as banking_tasks
from banking.models import BankAnswer
from funds.services.work import REVIEW_TASK
from instructions import tasks
from tests.simulation.model import (
    Fault,
    require,
)
from tests.simulation.scene import Crash, Moves

MOST_SWEEPS = 5


class Working(Moves):
    def __init__(self, scene):
        super().__init__(scene)
        self._broker, self._heard = [], set()

    def choices(self):
        yield 12 * bool(self._broker), self.run_task
        yield 1 * bool(self._broker), self.lose_tasks
        yield 2, self.sweep
        yield 3, self.catch_up
        yield 20 if any(map(self._awaits_sending, self.model.payments)) else 1, self.send_payments
        yield 10 * bool(self.bank.in_the_post), self.bank_answers

    def send_task(self, name, arguments=(), **_options):
        if name == REVIEW_TASK:
            self._broker.append(partial(tasks.review_fund, *arguments))

    def run_task(self):
        task = self._broker.pop(self.random.randrange(len(self._broker)))
        if self.chance(0.2):
            self._broker.append(task)
            self.reached["task repeated"] += 1
        self.note("task", *task.args)
        with self.scene.crashing(0.1):
            task()

    def lose_tasks(self):
        self.note("lose tasks")
        self._broker.clear()
        self.reached["task lost"] += 1

    def sweep(self):
        self.note("sweep")
        tasks.sweep()

    def catch_up(self):
        """The sweep alone must finish all that is due, whatever the broker has lost."""
        self.note("catch up")
        for _sweep in range(MOST_SWEEPS):
            self._broker.clear()
            tasks.sweep()
            if not self._broker:
                self.watcher.look_at_rest()
                return
            for task in list(self._broker):
                task()
                self.scene.look()
        raise Fault("the sweep never comes to rest")

    def send_payments(self):
        self.note("send payments")
        publish = folders.publish

        def publish_or_crash(*arguments):
            if self.scene.may_crash and self.chance(0.1):
                self.reached["crash between claim and delivery"] += 1
                raise Crash
            publish(*arguments)

        with (
            patch.object(folders, "publish", publish_or_crash),
            self.scene.crashing(0.15, within=70),
        ):
            banking_tasks.send_payments()

    def bank_answers(self):
        self.bank.deliver_one()
        self.note("answers", *((e.number, e.word, e.amount) for e in self.bank.delivered))
        with self.scene.crashing(0.1):
            banking_tasks.read_answers()
            require(not list(folders.arrivals(folders.incoming())), "an answer was left unread")
        read = BankAnswer.objects.filter(document__in=[e.sha256 for e in self.bank.delivered])
        kept = set(read.values_list("document", flat=True))
        for letter in self.bank.delivered:
            if letter.sha256 in self._heard:
                self.reached["answer repeated"] += 1
            elif letter.sha256 in kept:
                self._hear(letter)
        self.bank.delivered = [each for each in self.bank.delivered if each.sha256 not in kept]

    def _hear(self, letter):
        payment = self.model.numbered(letter.number)
        if {payment.word, letter.word} == {"paid", "failed"}:
            self.reached["answer contradicts"] += 1
        self._heard.add(letter.sha256)
        self.model.hear(payment, letter.word, letter.amount)

    def _awaits_sending(self, payment):
        is_due = payment.order.day <= self.model.today
        return payment.state == "verified" and payment.released_by and is_due

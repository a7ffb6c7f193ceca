"""Compares the database with the model after every move."""

from collections import Counter

from django.db import connection

from audit.models import Event
from instructions.models import Instruction
from ledger.models import CashAccount, Reservation
from tests.simulation.model import ENDED, require
from tests.support import books

# The state that an event leaves its instruction in, for whoever reads only the trail.
STATE_AFTER = {
    "drafted": "draft",
    "edited": "draft",
    "sent_back": "draft",
    "submitted": "signing",
    "filed": "paying",
    **{name: name for name in ("received", "held", "verified", "executed", *ENDED)},
}
WATCHED = (
    "state",
    "digest",
    "checks",
    "deemed_received_at",
    "kept_at",
    "confirmed_by_id",
    "released_by_id",
    "bank_reference",
)


class Watcher:
    def __init__(self, model, people):
        self.model, self.reached = model, Counter()
        self.rows, self.accounts = {}, {}
        self._usernames = {person.pk: name for name, person in people.items()}
        self._last_event = Event.objects.latest("id").pk
        self._in_the_trail = {}

    def new_events(self):
        events = Event.objects.filter(pk__gt=self._last_event).order_by("id")
        return list(events.values_list("id", "actor", "action", "subject_name", named=True))

    def look(self, *, at_everything=False):
        """What has ended is looked at again only `at_everything`."""
        payments = {each.number: each for each in self.model.payments}
        events = self.new_events()
        self._read_trail(events, payments)
        ended = [number for number, row in self.rows.items() if row.state in ENDED]
        rows = Instruction.objects.exclude(number__in=[] if at_everything else ended)
        for row in rows.order_by("sequence"):
            require(row.number in payments, "an instruction that nobody wrote", row)
            actions = [each.action for each in events if each.subject_name == row.number]
            self._compare(payments[row.number], row, actions)
        require(self.rows.keys() == payments.keys(), "an instruction is lost")
        self._compare_cash()

    def look_at_rest(self):
        self.look(at_everything=True)
        reserved = set(Reservation.objects.values_list("number", flat=True))
        for payment in self.model.payments:
            self.model.require_at_rest(payment, self.accounts[payment.fund.code].balance.available)
            if payment.state == "verified":
                is_due = self.model.is_due(payment)
                require(is_due == (payment.number in reserved), "reserved only when due", payment)

    def verify_chains(self):
        with connection.cursor() as cursor:
            broken = books.broken_chains(cursor)
        require(not broken, "a broken chain", broken)

    def _read_trail(self, events, payments):
        for event in events:
            self._last_event = event.id
            name = event.action.partition(".")[2]
            self.reached[name] += 1
            if payment := payments.get(event.subject_name):
                starts = name == "released" and not payment.fund.by_file
                if state := "paying" if starts else STATE_AFTER.get(name):
                    self._in_the_trail[payment.number] = state

    def _compare(self, payment, row, actions):
        earlier, self.rows[row.number] = self.rows.get(row.number), row
        changed = [name for name in WATCHED if getattr(earlier, name, None) != getattr(row, name)]
        is_logged = any(action != "attempt.refused" for action in actions)
        require(is_logged or not changed, "a change without an event", payment, changed)
        told = self._in_the_trail.get(row.number)
        require(told == row.state, "the trail tells another story", payment, told, row.state)

        if payment.deemed_at:  # only the cure of a shortfall moves it, and only forward
            latest = self.model.now if "instruction.cured" in actions else payment.deemed_at
            require(payment.deemed_at <= row.deemed_received_at <= latest, "a wrong stamp", payment)
        payment.deemed_at, payment.is_kept = row.deemed_received_at, bool(row.kept_at)
        codes = {each.finding.code for each in row.reasons}
        payment.reasons = codes if row.state == "held" else set()
        if row.state != payment.state:
            self.model.follow(payment, row.state)
        if changed:
            rail = "by file" if payment.fund.by_file else "by hand"
            self.reached.update([f"{row.state} {rail}", f"{row.channel} {row.state}", *codes])
            if payment.lineage != payment.number:
                self.reached[f"amendment {row.state}"] += 1

        order, name = payment.order, self._usernames.get
        expected = order.amount, order.day, order.payee_account, payment.received_at
        found = row.amount, row.payment_date, row.payee_account, row.received_at
        require(found == expected, "not as it was written and stamped", payment, found)
        operators = name(row.confirmed_by_id), name(row.released_by_id)
        require(operators == (payment.confirmed_by, payment.released_by), "operators", payment)

    def _compare_cash(self):
        with connection.cursor() as cursor:
            for rule, culprit in books.breaches(cursor):
                require(False, rule, culprit)
        self.accounts = {a.fund.code: a for a in CashAccount.objects.select_related("fund")}
        for fund in self.model.funds:
            account = self.accounts[fund.code]
            agrees = (account.book, account.frozen) == (fund.book, fund.frozen)
            require(agrees, "the books differ from the model's", fund, account.balance)

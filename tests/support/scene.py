"""One fund with a real record behind every route, and a well-formed request for each."""

import re
import tempfile
from dataclasses import replace
from pathlib import Path

from django.conf import settings
from django.test import override_settings

from audit.queries import checkpoints_of
from banking import tasks as bank_tasks
from banking.models import Incident
from funds.rules.vocabulary import Rail
from funds.services import terms
from instructions.services import importing
from instructions.services.rails import set_rail
from notifications.models import Delivery, Notification
from portal.alerts import webhooks
from portal.evidence import packs
from portal.evidence import tasks as evidence_tasks
from supervision.rules.corrections import Move
from supervision.services import corrections
from tests.api.examples import example_ids, example_values, examples
from tests.support import access
from tests.support.api import Api, created, token_for
from tests.support.import_pages import as_csv, payments
from tests.support.rail import Bank, says
from tests.support.valuations import agree_values
from tests.support.world import TODAY

VALUED = "2026-11-13"


class Scene:
    def __init__(self, world):
        self.world, self.fund = world, world.fund
        self.manager_admin = access.manager_admin(world)
        self.executed = world.executed()
        by_file = self._pay_by_file()
        maker = Api(world.maker)
        self.ids = example_ids(world) | by_file | self._others()
        self.values = example_values(world, maker, self.ids)
        self.examples = list(examples(world, maker, self.ids))
        self.paper = self._key_paper()
        self.examples = [self._on_a_real_record(each) for each in self.examples]
        evidence_tasks.sign()
        packs.make_next()
        self.signed_length = checkpoints_of([self.fund.audit_key]).latest("length").length

    def _on_a_real_record(self, example):
        if example.route.endswith("/comparisons/"):
            return replace(example, path=f"instructions/{self.paper}/comparisons/")
        if example.route == "valuations/history/":
            return replace(example, query=example.query | {"date": VALUED})
        if example.route == "valuations/dispute/":
            return replace(example, body=example.body | {"date": VALUED})
        return example

    def _pay_by_file(self):
        world = self.world
        with override_settings(), tempfile.TemporaryDirectory() as folder:
            bank = Bank(world, settings, Path(folder))
            file, instruction = bank.sent()
            answer = bank.answer(file, says("ACSC", instruction), says("ACSC", "UNKNOWN"))
            bank_tasks.read_answers()
        world.work()
        set_rail(actor=world.admin, fund_code=self.fund.code, rail=Rail.BOOK, reason="Agreed")
        incident = Incident.objects.earliest("id")
        return {"payment-files": file.pk, "bank-answers": answer.pk, "bank-exceptions": incident.pk}

    def _others(self):
        world, of_fund = self.world, {"fund_code": self.fund.code}
        agree_values(world, {VALUED: "1000000000.00"})
        content = as_csv(self.fund.code, payments(1))
        webhook = webhooks.allow(
            actor=world.admin, firm=world.manager, name="OMS", address="https://oms.example.com/"
        )
        webhooks.issue_secret(actor=world.admin, webhook_id=webhook.pk, secrets_seen=0)
        webhooks.send_test(actor=world.admin, webhook_id=webhook.pk)
        changed = replace(self.fund.terms, correction_days=5)
        correction = corrections.raise_correction(actor=world.maker, **of_fund, title="T", text="T")
        corrections.make_move(
            actor=world.operator,
            correction_id=correction.pk,
            move=Move.REPLY,
            text="T",
            file=world.specimen,
        )
        token_for(world.maker)
        return {
            "imports": importing.upload(actor=world.maker, name="b.csv", content=content).pk,
            "corrections": correction.pk,
            "webhooks": webhook.pk,
            "deliveries": Delivery.objects.latest("id").pk,
            "inbox": Notification.objects.filter(recipient=world.maker).latest("id").pk,
            "tokens": world.maker.tokens.latest("id").pk,
            "access": access.propose(world).pk,
            "terms": terms.propose(
                actor=world.admin, **of_fund, based_on=1, terms=changed, reason="Agreed"
            ).pk,
        }

    def _key_paper(self):
        operator = Api(self.world.operator)
        example = next(each for each in self.examples if each.route == "instructions/paper/")
        scan = created(operator.upload())["handle"]
        return created(example.send(operator, scan=scan))["id"]

    def address(self, pattern, **changes):
        """Fill in a page's pattern, such as /notices/<pk>/."""
        known = self._arguments(pattern) | changes
        return re.sub(r"<(\w+)>", lambda found: str(known[found[1]]), pattern)

    def _arguments(self, pattern):
        world = self.world
        about_funds = re.search("/people/.*/funds/", pattern)
        return {
            "pk": self._record(pattern),
            "code": self.fund.code,
            "file_id": world.specimen.pk,
            "person_id": (world.auditor if about_funds else world.checker).pk,
            "token_id": self.ids["tokens"],
            "chain": self.fund.audit_key,
            "number": self.fund.accounts.get().number if "reconciliation" in pattern else 1,
            "name": "reject" if "/steps/" in pattern else "confirm",
            "kind": "counterparty",
            "day": VALUED,
            "date": TODAY,
            "year": 2027,
            "month": "2026-11",
            "key": "custody",
            "length": self.signed_length,
            **dict.fromkeys(("sequence", "seen", "up_to"), 1),
        }

    def _record(self, pattern):
        if re.search("/(scan|inspect)/", pattern):
            return self.paper
        if pattern.endswith("receipt.pdf"):
            return self.executed.pk
        if "/payees/<pk>" in pattern:
            return self.ids["fee-payees" if "/fees/" in pattern else "payees"]
        word = pattern.partition("/<pk>")[0].rpartition("/")[2]
        return self.ids.get(_RECORD_AFTER.get(word, word))


# The word before the id in a page's address, where the API has another.
_RECORD_AFTER = {
    "standing": "standing-authorities",
    "cash": "receipts",
    "files": "payment-files",
    "answers": "bank-answers",
    "exceptions": "bank-exceptions",
    "items": "reconciliation-items",
    "account": "clearing-accounts",
    "recovery": "payment-pauses",
    "packs": "evidence-packs",
}

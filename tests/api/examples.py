"""One well-formed request for every operation in the schema, on records that exist."""

import json
import re
import uuid
from dataclasses import dataclass
from decimal import Decimal

from instructions.services import importing, templates
from instructions.services.drafting import as_attachment
from portal.evidence import packs
from portal.views.api_reference import schema_document
from supervision.services import corrections, proposing
from tests.support import settlement
from tests.support.api import ROOT, created, instruction_body, notice_body
from tests.support.standing import grant_standing_authority
from tests.support.statements import bank_lines, day_of, import_lines, line
from tests.support.supervision import PARENT, enter_deposit, list_parties
from tests.support.world import PHONE, START, TODAY, at


@dataclass(frozen=True)
class Example:
    method: str
    route: str  # as the schema writes it
    path: str
    query: dict
    body: dict | None
    parameters: list
    fields: list
    scopes: list

    def send(self, client, **changes):
        if self.method == "get":
            return client.get(self.path, **self.query | changes)
        body = json.dumps((self.body or {}) | changes)
        return client.call(self.method, self.path, body, "application/json")


def example_values(world, client, ids):
    values = _values(world, client)
    values["digest"], values["instruction"] = ids["digest"], str(ids["instructions"])
    values["others"] = [ids["reconciliation-items"]]
    named = {"id": values["instruction"], "digest": ids["digest"]}
    return values | {"instructions": [named], "count": 1, "total": ids["amount"]}


def examples(world, client, ids=None):
    """The files that they name are uploaded by `client`."""
    schema, ids = json.loads(schema_document()), ids or example_ids(world)
    values = example_values(world, client, ids)
    (named,) = values["instructions"]
    for address, operations in schema["paths"].items():
        route = address.removeprefix(ROOT)
        resource = route.partition("/")[0]
        path = route.format(id=ids.get(resource), code=world.fund.code, file_id=ids["file"])
        for method, operation in operations.items():
            parameters = [p for p in operation.get("parameters", []) if p["in"] == "query"]
            shape = _shape_of_body(schema, operation)
            body = shape and {name: values[name] for name in shape.get("required", [])}
            if route == "instructions/bulk/record-payment/":
                body["instructions"] = [named | {"bank_reference": "Text"}]
            scopes = operation.get("description", "").partition("Scope: ")[2]
            yield Example(
                method,
                route,
                path,
                query={p["name"]: values[p["name"]] for p in parameters if p.get("required")},
                body=body,
                parameters=[p["name"] for p in parameters],
                fields=list(shape["properties"]) if shape else [],
                scopes=re.findall(r"`(\w+)`", scopes) or ["read"],
            )


def _shape_of_body(schema, operation):
    content = operation.get("requestBody", {}).get("content", {}).get("application/json")
    return content and schema["components"]["schemas"][content["schema"]["$ref"].split("/")[-1]]


def example_ids(world):
    instruction = world.judged(attachments=(as_attachment(world.specimen),))
    template = templates.save_template(actor=world.maker, instruction_id=instruction.pk, name="T")
    kinds = ("receipt", "freeze", "unfreeze", "charge")
    return {
        "instructions": instruction.pk,
        "digest": instruction.digest,
        "amount": str(instruction.amount),
        "imports": importing.upload(actor=world.maker, name="a.csv", content=b"-").pk,
        "file": world.specimen.pk,
        "templates": template.pk,
        **dict.fromkeys(("payment-files", "bank-answers", "bank-exceptions"), 1),
        **_supervision_ids(world),
        "payees": world.fund.payees.get().pk,
        "standing-authorities": grant_standing_authority(world).pk,
        "clearing-accounts": settlement.propose_account(world).pk,
        "dividends": settlement.sent_dividend(world).pk,
        "fee-payees": _fee_payee(world).pk,
        "notices": world.fund.notices.get().pk,
        **{f"{kind}s": world.move_cash("1.00", kind=kind).pk for kind in kinds},
        "evidence-packs": packs.request_pack(actor=world.maker, fund_code=world.fund.code).pk,
        "payment-pauses": _ended_pause(world).pk,
        "statements": import_lines(world, line("5.00")).statements[0].pk,
        "reconciliation-days": day_of().pk,
        "reconciliation-items": bank_lines()[0].pk,
    }


def _ended_pause(world):
    """Written directly, since a pause in force would stop the other examples."""
    times = dict.fromkeys(("backup_at", "restored_at", "reconciled_at", "resumed_at"), at(START))
    return world.fund.pauses.create(
        **times, reconciled_by=world.operator, resumed_by=world.reviewer
    )


def _fee_payee(world):
    """Written directly, since the standard terms set no rate for it to be the payee of."""
    return world.fund.fee_payees.get_or_create(
        fee_type="custody",
        payee=world.fund.payees.earliest("proposed_at"),
        first_month="2026-10",
        proposed_by=world.maker,
        proposed_at=at(START),
    )[0]


def _supervision_ids(world):
    of_fund = {"actor": world.maker, "fund_code": world.fund.code}
    listing = list_parties(world)[0]
    consent = proposing.ask_consent(
        **of_fund, name=PARENT, amount=Decimal(1), last_date=TODAY, purpose="Text"
    )
    return {
        "listings": listing.pk,
        "deposits": enter_deposit(world, "1.00").pk,
        "consents": consent.pk,
        "corrections": corrections.raise_correction(**of_fund, title="T", text="T").pk,
    }


def _values(world, client):
    texts = ("reason", "text", "evidence", "reference", "bank_reference", "name", "contact")
    return {
        **instruction_body(world.fund),
        **notice_body(client, world.fund),
        **dict.fromkeys(texts, "Text"),
        **dict.fromkeys(("query", "declaration"), str(uuid.uuid4())),
        **dict.fromkeys(("arrived_at", "confirmed_at"), f"{TODAY}T09:30:00+08:00"),
        "scan": created(client.upload())["handle"],
        "words_on_paper": "壹佰贰拾伍万元整",
        "signers": [{"username": "maker", "role": "maker"}],
        "agrees": {"elements": True},
        "kinds": ["fee"],
        "limit": "1000.00",
        **dict.fromkeys(("trade_date", "record_date"), str(TODAY)),
        **dict.fromkeys(("per_ten_units", "cash_amount", "reinvested_amount"), "1.00"),
        "payee": str(settlement.payee_of(world.fund).pk),
        "share_class": "A",
        "outcome": "failed",
        "payments": [{"instruction": str(uuid.uuid4()), "bank_reference": "Text"}],
        "payment_ids": [str(uuid.uuid4())],
        "balances": [{"account": "1100", "balance": "0.00"}],
        "note": "Text",
        **dict.fromkeys(("month", "first_month"), "2026-10"),
        "date": str(TODAY),
        "total_assets": "1000.00",
        "classes": [{"share_class": "A", "net_assets": "1000.00", "units": "1000.00"}],
        "revision": 1,
        "fee_type": "custody",
        "payee_id": str(uuid.uuid4()),
        "title": "Text",
        "list_kind": "counterparty",
        "deposit_type": "fixed_term",
        **dict.fromkeys(("placed_date", "last_date"), str(TODAY)),
        "address": PHONE,
        "username": "checker",
    }

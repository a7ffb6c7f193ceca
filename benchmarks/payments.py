"""Taking payments through their life, as a manager's and a custodian's programs would."""

import io
import itertools
import time
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from decimal import Decimal
from typing import Any

from benchmarks import BenchmarkError
from benchmarks.installation import MORNING, Installation
from common.tables.writing import Value, write_xlsx
from instructions.rules.reading.template import template_headings

PURPOSE = "债券认购款"
_PATIENCE_SECONDS = 300
_serials = itertools.count(1)


def next_amount() -> Decimal:
    """No two are alike, or the second would be held as a duplicate."""
    return Decimal(10_000_000 + 79 * next(_serials)).scaleb(-2)


def workbook(funds: Sequence[str], payee: dict[str, str], count: int) -> bytes:
    details = [payee[f"payee_{name}"] for name in ("name", "account", "bank", "bank_code")]
    rows: Iterator[list[Value]] = (
        [fund, "investment", next_amount(), MORNING.date(), *details, f"{PURPOSE} {number}"]
        for number, fund in zip(range(count), itertools.cycle(funds), strict=False)
    )
    target = io.BytesIO()
    write_xlsx(target, template_headings()[:9], rows, title="划款指令")
    return target.getvalue()


class Payments:
    """For one thread. Every step goes through the API.

    Only the waiting for a worker reads the database, so that it adds little to what is measured.
    """

    def __init__(self, installation: Installation, database: Any) -> None:
        self._installation, self._database = installation, database
        self._clients = installation.clients

    def submitted(self, fund: str) -> Any:
        elements = {
            "fund": fund,
            "kind": "investment",
            "amount": str(next_amount()),
            "payment_date": str(MORNING.date()),
            "purpose": PURPOSE,
            **self._installation.payee,
        }
        return self._step("maker", self._clients["maker"].post("instructions/", elements), "submit")

    def sign(self, one: Any) -> None:
        """Return once the worker's verdict is committed."""
        self._step("checker", one, "sign")
        self._await([one], leaves="received", becomes="verified")

    def pay(self, one: Any) -> None:
        self._step("operator", one, "confirm")
        self._step("reviewer", one, "execute")
        self._step("reviewer", one, "record-payment", bank_reference=_bank_reference())
        self._await([one], leaves="paying", becomes="executed")

    def preview(self, content: bytes) -> Any:
        source = self._clients["maker"].upload("imports/", "payments.xlsx", content)
        return self._await_import(source, leaves="reading", becomes="ready")

    def confirm_import(self, source: Any) -> None:
        path = f"imports/{source['id']}/confirm/"
        source = self._clients["maker"].post(path, {"digest": source["digest"]})
        self._await_import(source, leaves="importing", becomes="imported")

    def imported(self, source: Any) -> list[Any]:
        return self._clients["maker"].rows(f"imports/{source['id']}/rows/?limit=500")

    def sign_all(self, drafts: Sequence[Any]) -> None:
        self._bulk("maker", drafts, "submit")
        self._bulk("checker", drafts, "sign")
        self._await(drafts, leaves="received", becomes="verified")

    def confirm_all(self, drafts: Sequence[Any]) -> None:
        self._bulk("operator", drafts, "confirm")

    def pay_all(self, drafts: Sequence[Any]) -> None:
        self._bulk("reviewer", drafts, "execute")
        self._bulk("reviewer", drafts, "record-payment")
        self._await(drafts, leaves="paying", becomes="executed")

    def _step(self, person: str, one: Any, step: str, **more: str) -> Any:
        body = {"digest": one["digest"], **more}
        return self._clients[person].post(f"instructions/{one['id']}/{step}/", body)

    def _bulk(self, person: str, many: Sequence[Any], step: str) -> None:
        named = [{"id": each["id"], "digest": each["digest"]} for each in many]
        for each in named if step == "record-payment" else ():
            each["bank_reference"] = _bank_reference()
        total = sum(Decimal(each["amount"]) for each in many)
        body = {"instructions": named, "count": len(many), "total": str(total)}
        answer = self._clients[person].post(f"instructions/bulk/{step}/", body)
        if answer["done"] != len(many):
            raise BenchmarkError(f"{answer['refused']} of {len(many)} were refused at {step}.")

    def _await(self, many: Sequence[Any], *, leaves: str, becomes: str) -> None:
        states = "SELECT DISTINCT state FROM instructions_instruction WHERE id = ANY(%s::uuid[])"
        ids = [each["id"] for each in many]
        for _try in tries(0.005 if len(many) == 1 else 0.05):
            found = {state for (state,) in self._database.execute(states, [ids])}
            if found == {becomes}:
                return
            if leaves not in found:
                raise BenchmarkError(f"Instructions that should be {becomes} are {found}.")

    def _await_import(self, source: Any, *, leaves: str, becomes: str) -> Any:
        for _try in tries(0.1):
            source = self._clients["maker"].get(f"imports/{source['id']}/")
            if source["state"] != leaves:
                break
        if source["state"] != becomes:
            raise BenchmarkError(f"The import is {source['state']}: {source['problems'][:1]}")
        return source


@contextmanager
def payments(installation: Installation) -> Iterator[Payments]:
    with installation.connect() as database:
        yield Payments(installation, database)


def _bank_reference() -> str:
    return f"HVPS{next(_serials):012d}"


def tries(pause: float) -> Iterator[None]:
    deadline = time.monotonic() + _PATIENCE_SECONDS
    while time.monotonic() < deadline:
        yield
        time.sleep(pause)
    raise BenchmarkError(f"No worker had done its part after {_PATIENCE_SECONDS} s.")

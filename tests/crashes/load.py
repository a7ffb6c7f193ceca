"""Programs that pay without pause over HTTP, and a bank. Each notes what it was told."""

import json
import threading
import time
from collections import Counter
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, field
from http import HTTPStatus
from http.client import HTTPConnection, HTTPException
from itertools import count

from banking import folders
from banking.rules.answers import Answer, Status
from banking.rules.simulated import write_pain002
from tests.support.demo import wait_until
from tests.support.pain001 import transfers_in
from tests.support.world import PAYEE, START, TODAY, at

PATIENCE_SECONDS = 120
PAUSE_SECONDS = 0.1
WORTH_REPEATING = (None, HTTPStatus.SERVICE_UNAVAILABLE, HTTPStatus.TOO_MANY_REQUESTS)


@dataclass
class Journey:
    """One instruction, as its client knows it."""

    serial: int
    rail: str
    shown: dict = field(default_factory=dict)  # in the latest answer
    acknowledged: dict = field(default_factory=dict)  # by step, the answer
    is_over: bool = False

    @property
    def amount(self):
        return f"{1000 + self.serial}.00"


class Client:
    def __init__(self, stack):
        self._stack, self.statuses = stack, []

    def request(self, who, method, path, body=None, key=""):
        """The status and the body, or None twice if the connection broke."""
        connection = HTTPConnection("127.0.0.1", self._stack.port, timeout=PATIENCE_SECONDS)
        headers = {
            "Authorization": f"Bearer {self._stack.tokens[who]}",
            "Content-Type": "application/json",
            **({"Idempotency-Key": key} if key else {}),
        }
        try:
            connection.request(method, f"/api/v1/{path}", body and json.dumps(body), headers)
            response = connection.getresponse()
            status, answer = response.status, json.loads(response.read())
        except (ConnectionError, HTTPException):
            status = answer = None
        finally:
            connection.close()
        self.statuses.append(status)
        return status, answer

    def insist(self, *request, **options):
        """Repeats a request until it is answered. None if an unanswered try had done the step."""
        deadline, is_repeat = time.monotonic() + PATIENCE_SECONDS, False
        while True:
            status, answer = self.request(*request, **options)
            if status in (HTTPStatus.OK, HTTPStatus.CREATED):
                return answer
            if status == HTTPStatus.CONFLICT and is_repeat:
                return None
            assert status in WORTH_REPEATING, (request, answer)
            assert time.monotonic() < deadline, request
            self._stack.assert_may_come_back()
            is_repeat = True
            time.sleep(PAUSE_SECONDS)

    def send(self, journey):
        body = {
            **vars(PAYEE),
            "fund": self._stack.funds[journey.rail],
            "kind": "investment",
            "amount": journey.amount,
            "payment_date": str(TODAY),
            "purpose": "债券认购款",
        }
        draft = self.insist("maker", "POST", "instructions/", body, key=f"key{journey.serial}")
        journey.shown = journey.acknowledged["draft"] = draft
        self._step(journey, "maker", "submit")
        self._step(journey, "checker", "sign")

    def pay(self, journey):
        self.wait_for(journey, "verified")
        self._step(journey, "operator", "confirm")
        self._step(journey, "reviewer", "execute")
        if journey.rail == "book":
            self._step(journey, "reviewer", "record-payment", bank_reference=f"R{journey.serial}")
            self.wait_for(journey, "executed")
        journey.is_over = True

    def _step(self, journey, who, name, **more):
        path, digest = f"instructions/{journey.shown['id']}/{name}/", journey.shown["digest"]
        if answer := self.insist(who, "POST", path, {"digest": digest, **more}):
            journey.shown = journey.acknowledged[name] = answer

    def read(self, journey):
        return self.insist("maker", "GET", f"instructions/{journey.shown['id']}/")

    def wait_for(self, journey, state):
        deadline = time.monotonic() + PATIENCE_SECONDS
        while (shown := self.read(journey))["state"] != state:
            assert time.monotonic() < deadline, shown
            time.sleep(2 * PAUSE_SECONDS)


class Load:
    """A context manager. On leaving it, each client finishes the instruction that it has begun."""

    RAILS = ("book", "book", "iso20022")

    def __init__(self, stack):
        self.client, self.journeys, self.at_the_bank = Client(stack), [], Counter()
        self._stack, self._serials = stack, count(1)
        self._stopping = threading.Event()

    def __enter__(self):
        self._stopping.clear()
        self._pool = ThreadPoolExecutor(len(self.RAILS))
        self._clients = [self._pool.submit(self._keep_paying, rail) for rail in self.RAILS]
        return self

    def __exit__(self, error_type, *_exception):
        self._stopping.set()
        self._pool.shutdown()
        if error_type is None:
            self._raise_clients_errors()

    def new_journey(self, rail="book"):
        journey = Journey(next(self._serials), rail)
        self.journeys.append(journey)
        return journey

    def wait_for_a_whole_payment(self):
        """One that is begun only now, which takes the web, the broker and a worker to finish."""
        known = len(self.journeys)

        def is_done():
            self._stack.assert_is_running()
            self._raise_clients_errors()
            self.run_the_bank()
            return any(each.is_over and each.rail == "book" for each in self.journeys[known:])

        wait_until(is_done)

    def run_the_bank(self):
        incoming = self._stack.incoming
        for path in folders.arrivals(self._stack.outgoing):
            transfers = transfers_in(path.read_bytes())
            path.unlink()
            self.at_the_bank.update(each.number for each in transfers)
            answer = Answer(
                message_id=f"A-{transfers[0].file}",
                original_message_id=transfers[0].file,
                group=Status(code="ACSC"),
            )
            content = write_pain002(answer, created_at=at(START))
            folders.publish(folders.stage(incoming, path.name, content), incoming, path.name)

    def _keep_paying(self, rail):
        while not self._stopping.is_set():
            journey = self.new_journey(rail)
            self.client.send(journey)
            self.client.pay(journey)

    def _raise_clients_errors(self):
        for client in self._clients:
            if client.done():
                client.result()

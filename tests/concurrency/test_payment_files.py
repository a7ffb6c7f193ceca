import threading

from banking import folders, tasks
from banking.models import BankAnswer, PaymentFile
from banking.services import filing
from common.refusals import Refusal
from tests.support import steps
from tests.support.races import PATIENCE_SECONDS, race
from tests.support.rail import Bank, oddities, says, states


def test_workers_at_once_file_deliver_and_settle_each_payment_once(
    committed_world, settings, tmp_path, monkeypatch, caplog
):
    world = committed_world
    bank = Bank(world, settings, tmp_path)
    contested, plain = bank.released(2)

    def file_payments():
        filing.file_payments(fund_id=world.fund.pk)

    *_, revoked = race(file_payments, file_payments, lambda: steps.revoke(world.maker, contested))
    file = PaymentFile.objects.get()
    too_late = isinstance(revoked, Refusal)
    assert (states(contested), file.count) == ((["paying"], 2) if too_late else (["held"], 1))

    all_staged, published = threading.Barrier(3), []

    def stage_together(*args, stage=folders.stage):
        staged = stage(*args)
        all_staged.wait(PATIENCE_SECONDS)
        return staged

    def count(*args, publish=folders.publish):
        published.append(args)
        publish(*args)

    monkeypatch.setattr(folders, "stage", stage_together)
    monkeypatch.setattr(folders, "publish", count)
    race(*[tasks.send_payments] * 3)
    assert (len(published), states(file)) == (1, ["delivered"])

    (folders.incoming() / "answer.xml").write_bytes(bank.pain002(file, group=says("ACSC")))
    race(*[tasks.read_answers] * 3)
    assert world.after_work(plain).state == "executed"
    assert (BankAnswer.objects.count(), oddities()) == (1, [])
    assert world.balance().book == 50_000_000 - file.total
    assert not [each for each in caplog.records if each.name.startswith("banking")]

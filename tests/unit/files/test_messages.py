from dataclasses import replace
from decimal import Decimal

import pytest

from banking.rules.answers import Answer, Outcome, Status, read_pain002
from banking.rules.payment_files import Payment, write_pain001
from banking.rules.simulated import write_pain002
from tests.support.refusals import refused
from tests.support.shared import shared
from tests.unit.files.samples import NOW, PAYEE, payment_file, problems, records, validate


def answer(group=None, batch=None, *own):
    return Answer(
        message_id="A1",
        original_message_id="M1",
        group=group and Status(code=group),
        batches=(Status(code=batch, batch_id="B1"),) if batch else (),
        payments=tuple(Status(code=code, batch_id="B1", end_to_end_id="E1") for code in own),
    )


def public(name):
    return read_pain002(shared(f"outside/pain002/{name}.xml").read_bytes())


@pytest.mark.parametrize("bank_code", ["308584000013", ""])
def test_a_payment_file_is_valid_and_leaves_the_remark_unchanged(bank_code):
    remark = " A&B <1>  ０１，“全角” " + "满" * 100
    payment = Payment(
        end_to_end_id="E1", amount=Decimal("0.10"), payee=PAYEE, purpose="事" * 140, remark=remark
    )
    file = payment_file(payment)
    written = write_pain001(replace(file, batches=[replace(file.batches[0], bank_code=bank_code)]))
    validate(written, "pain.001.001.09")
    escaped = remark.replace("&", "&amp;").replace("<", "&lt;").replace(">", "&gt;")
    assert f"<Ustrd>{escaped}</Ustrd>" in written.decode()
    assert b"<Cd>CNAPS</Cd></ClrSysId><MmbId>102100099996<" in b"".join(written.split())


def test_a_payment_is_never_rounded_or_written_twice():
    payment = Payment(end_to_end_id="E1", amount=Decimal("1.00"), payee=PAYEE)
    with refused("invalid_amount"):
        write_pain001(payment_file(replace(payment, amount=Decimal("1.005"))))
    with pytest.raises(ValueError, match="same end-to-end id"):
        write_pain001(payment_file(payment, payment))


def test_both_versions_of_pain_001_give_the_same_instructions():
    new = write_pain001(payment_file())
    old = b"".join(line.strip() for line in new.splitlines()).replace(b"001.09", b"001.03")
    old = old.replace(b"<Dt>", b"").replace(b"</Dt>", b"")
    validate(old, "pain.001.001.03")
    expected = vars(PAYEE) | {
        "fund": "009901", "account": "755900000010901", "kind": "other", "amount": "1400.00",
        "payment_date": "2027-01-04", "purpose": "定期存款", "reference": "E1",
    }  # fmt: skip
    assert records(old) == records(new) == [expected]


@pytest.mark.parametrize("change", [(b"Sum>1400", b"Sum>1401"), (b"Txs>1", b"Txs>2")])
def test_pain_001_must_agree_with_its_control_figures(change):
    with refused("total_disagrees"):
        records(write_pain001(payment_file()).replace(*change))


def test_pain_001_in_another_currency_is_refused():
    content = write_pain001(payment_file()).replace(b'"CNY"', b'"USD"')
    assert problems(content) == [(1, "currency", "wrong_currency")]


def test_the_public_answers_are_read():
    accepted = public("goldman_sachs_pain_002_v3_accepted")
    status = accepted.status_of("GSDGFKfLURaHb")
    assert (status.outcome, status.amount, status.currency) == (Outcome.ACCEPTED, 10, "USD")
    assert status.bank_reference == "I200820000XXXXX"
    assert accepted.status_of("the other payment", "3B-CCY") is None

    batch = public("goldman_sachs_pain_002_v3_payment_accepted")
    assert batch.original_message_id == "XXX001_20220315_B_DZSOXXXX"
    assert batch.status_of("any", "xxx001220315B000XXXX").outcome is Outcome.ACCEPTED

    whole = public("nordea_pain_002_v3_group_reject").status_of("any")
    assert (whole.outcome, whole.duplicate) == (Outcome.REJECTED, True)

    each = public("nordea_pain_002_v3_txn_reject").payments
    assert [(s.end_to_end_id[-2:], s.outcome, s.reason[:11]) for s in each] == [
        (number, Outcome.REJECTED, "CAP Invalid") for number in ("02", "01")
    ]


@pytest.mark.parametrize(
    ("codes", "outcome"),
    [
        (("ACCP",), Outcome.ACCEPTED),
        (("ACSP",), Outcome.ACCEPTED),
        (("ACSC",), Outcome.SETTLED),
        (("PART",), None),
        (("ACCP", "PART"), None),
        (("PART", "RJCT"), Outcome.REJECTED),
        (("PART", "PART", "ACSC"), Outcome.SETTLED),
        (("ACCP", None, "RJCT"), Outcome.REJECTED),
        ((None, None, "ACCP", "ACSC"), Outcome.SETTLED),
        ((None, None, "ACSC", "RJCT"), Outcome.UNKNOWN),
        (("RJCT", None, "ACSC"), Outcome.UNKNOWN),
        (("ACSC", None, "PDNG"), Outcome.UNKNOWN),
        ((None, None, "WHAT"), Outcome.UNKNOWN),
    ],
)
def test_a_payment_is_settled_only_when_the_bank_plainly_says_so(codes, outcome):
    status = read_pain002(write_pain002(answer(*codes), created_at=NOW)).status_of("E1", "B1")
    assert (status and status.outcome) is outcome


def test_the_simulated_banks_answer_is_valid_and_reads_back():
    rejected = Status(
        code="RJCT", reason_codes=("AC01",), reason="账号有误", bank_reference="R1",
        batch_id="B1", end_to_end_id="E2", amount=Decimal("5.00"), currency="CNY",
    )  # fmt: skip
    sent = answer("PART", "PART", "ACSC")
    sent = replace(sent, payments=(*sent.payments, rejected))
    written = write_pain002(sent, created_at=NOW)
    validate(written, "pain.002.001.10")
    assert read_pain002(written) == sent

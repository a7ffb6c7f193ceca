from tests.support.api import ok, problem
from tests.support.recovery import restored


def test_two_operators_book_a_lost_payment_and_resume_the_fund(world, api):
    paid, unpaid = world.judged("100.00"), world.judged()
    restored(world)
    first, second = api(world.operator), api(world.reviewer)
    (pause,) = api(world.maker).rows("payment-pauses/", fund=world.fund.code)
    path = f"payment-pauses/{pause['id']}/"
    account = world.fund.accounts.get().number
    bank = {"balances": [{"account": account, "balance": "49999900.00"}], "evidence": "Statement"}
    payment = {"instruction": str(paid.pk), "bank_reference": "HVPS1"}

    ok(first.step(unpaid, "confirm"))
    problem(second.step(unpaid, "execute"), 409, "payments_paused")
    too_early = problem(first.post(f"{path}reconcile/", bank), 409, "not_reconciled")
    assert "100.00 less" in too_early["detail"]
    twice = {"payments": [payment, payment], "evidence": "Statement"}
    problem(first.post(f"{path}record-payments/", twice), 400, "named_twice")
    ok(first.post(f"{path}record-payments/", twice | {"payments": [payment]}))
    (found,) = second.rows(f"{path}payments/")
    ok(second.post(f"{path}approve-payments/", {"payment_ids": [found["id"]]}))
    ok(first.post(f"{path}reconcile/", bank))

    assert ok(second.post(f"{path}resume/", bank))["resumed_by"]["username"] == "reviewer"
    assert ok(first.get(f"instructions/{paid.pk}/"))["state"] == "executed"
    assert ok(second.step(unpaid, "execute"))["state"] == "paying"

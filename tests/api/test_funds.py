from tests.support.api import created, ok, problem
from tests.support.world import STRANGER


def test_a_fund_shows_its_terms_accounts_and_entries(world, api):
    paid, maker = world.executed("100.00"), api(world.maker)
    route = f"funds/{world.fund.code}/"

    assert maker.rows("funds/") == [ok(maker.get(route))]
    terms = ok(maker.get(f"{route}terms/"))
    assert (terms["preset"], terms["terms"]["same_day_cutoff"]["at"]) == ("standard", "15:00:00")
    (account,) = maker.rows(f"{route}accounts/")
    assert account["balance"] == ok(maker.get(f"{route}balance/"))
    assert [each["kind"] for each in maker.rows(f"{route}entries/")] == ["payment", "opening"]
    (payment,) = maker.rows(f"{route}entries/", kind="payment")
    assert (payment["amount"], payment["balance_after"]) == ("-100.00", "49999900.00")
    assert payment["source_id"] == str(paid.pk)


def test_cash_entered_by_hand_counts_once_another_operator_approves(world, api):
    fund, operator = world.add_fund(cash="1000.00"), api(world.operator)

    for route, amount, book, available in [
        ("receipts/", "500.00", "1500.00", "1500.00"),
        ("freezes/", "300.00", "1500.00", "1200.00"),
        ("unfreezes/", "100.00", "1500.00", "1300.00"),
        ("charges/", "0.50", "1499.50", "1299.50"),
    ]:
        body = {"fund": fund.code, "amount": amount, "reference": "R1"}
        entered = created(operator.post(route, body))
        assert operator.rows(route) == [entered] == [ok(operator.get(f"{route}{entered['id']}/"))]
        approve = f"{route}{entered['id']}/approve/"
        problem(operator.post(approve), 403, "same_person")
        problem(api(world.reviewer).post(approve, {"amount": "9.00"}), 409, "not_as_entered")
        assert ok(api(world.reviewer).post(approve, body))["state"] == "approved"
        problem(api(world.reviewer).post(approve), 409, "wrong_state")
        balance = ok(operator.get(f"funds/{fund.code}/balance/"))
        assert (balance["book"], balance["available"]) == (book, available)


def test_a_receipt_is_entered_once_for_its_key_and_can_be_declined(world, api):
    operator, body = api(world.operator), {"fund": world.fund.code, "amount": "5", "reference": "R"}
    receipt = created(operator.post("receipts/", body, key="r1"))

    assert created(operator.post("receipts/", body, key="r1")) == receipt
    other = body | {"amount": "6.00"}
    problem(operator.post("receipts/", other, key="r1"), 409, "idempotency_conflict")
    problem(api(world.reviewer).post(f"charges/{receipt['id']}/approve/"), 404, "not_found")
    declined = ok(operator.post(f"receipts/{receipt['id']}/decline/", {"reason": "A slip"}))
    assert (declined["state"], declined["amount"]) == ("declined", "5.00")
    assert operator.rows("receipts/", state="pending") == []


def test_a_payee_is_proposed_confirmed_and_removed(world, api):
    maker, body = api(world.maker), {"fund": world.fund.code, **vars(STRANGER)}

    payee = created(maker.post("payees/", body))
    assert maker.rows("payees/", pending="true") == [payee]
    problem(maker.post("payees/", body), 409, "already_exists")
    ok(api(world.operator).post(f"payees/{payee['id']}/confirm/"))
    assert len(maker.rows("payees/", pending="false")) == 2
    assert world.judged(payee=STRANGER).state == "verified"

    assert ok(maker.post(f"payees/{payee['id']}/remove/"))["removed_at"]
    assert maker.rows("payees/", payee_account=STRANGER.payee_account) == []

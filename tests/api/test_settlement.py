from tests.support.api import created, ok, problem
from tests.support.settlement import payee_of
from tests.support.valuations import agree_values


def test_a_program_sends_the_registrars_figures_and_reads_the_days_net(world, api):
    maker, fund = api(world.maker), {"fund": world.fund.code}
    chosen = {**fund, "payee": str(payee_of(world.fund).pk), "first_date": "2026-11-16"}
    account = created(maker.post("clearing-accounts/", chosen))
    ok(api(world.operator).post(f"clearing-accounts/{account['id']}/confirm/"))
    figures = {**fund, "redemptions": "800.00", "direct_subscriptions": "50.00", "switches_in": "0"}
    for day in (11, 12, 13, 13):
        created(maker.post("registrar-figures/", {**figures, "trade_date": f"2026-11-{day}"}))
    problem(
        maker.post("registrar-figures/", {**fund, "trade_date": "2026-11-13"}), 409, "figures_exist"
    )

    shown = ok(api(world.operator).get(f"funds/{world.fund.code}/settlement/", until="2026-11-17"))

    tomorrow, today = shown["days"]
    assert (tomorrow["progress"], tomorrow["missing"]) == ("awaits_figures", ["2026-11-16"])
    assert (today["net"], [leg["amount"] for leg in today["legs"]]) == (
        "-750.00",
        ["-800.00", "50.00"],
    )
    assert ok(maker.get(f"instructions/{today['instruction']}/"))["amount"] == "750.00"
    assert len(maker.rows("registrar-figures/", **fund)) == 3


def test_a_program_takes_a_dividend_from_proposal_to_instruction(world, api):
    body = {
        "fund": world.fund.code,
        "share_class": "A",
        "per_ten_units": "0.35",
        "record_date": "2026-11-17",
        "payment_date": "2026-11-19",
        "cash_amount": "35000.00",
        "reinvested_amount": "0.00",
        "payee": str(payee_of(world.fund).pk),
    }
    path = f"dividends/{created(api(world.maker).post('dividends/', body))['id']}/"
    ok(api(world.checker).post(f"{path}send/"))
    operator = api(world.operator)
    assert ok(operator.get(f"{path}review/"))["reasons"][0]["code"] == "valuation_missing"
    agree_values(world, {"2026-11-13": "1100000.00"}, unit_value="1.1")

    assert ok(operator.post(f"{path}approve/"))["state"] == "approved"

    review = ok(operator.get(f"{path}review/"))
    assert review["figures"]["after"] == "1.0650"
    assert review["instruction"] == str(world.fund.instructions.get().pk)

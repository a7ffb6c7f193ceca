from funds.rules.presets import Preset
from tests.support.api import created, ok, problem
from tests.support.valuations import agree_values, working_days


def test_a_program_reviews_a_value_without_seeing_the_other_sides_first(world, api):
    maker, operator = api(world.maker), api(world.operator)
    day = {"fund": world.fund.code, "date": "2026-11-13"}

    def body(net_assets):
        classes = [{"share_class": "A", "net_assets": net_assets, "units": "1000.00"}]
        return {**day, "total_assets": "2000.00", "classes": classes}

    given = created(maker.post("valuations/", body("1002.50")))
    assert given["manager"]["classes"]["A"]["unit_value"] == "1.0025"
    (hidden,) = operator.rows("valuations/", state="awaiting_custodian")
    assert (hidden["manager"], hidden["severity"]) == (None, None)
    assert ok(operator.get("valuations/history/", **day)) == {"entries": []}
    assert api(world.auditor).rows("valuations/")[0]["manager"]["net_assets"] == "1002.50"

    problem(operator.post("valuations/", body(1000.0)), 400, "invalid")
    found = created(operator.post("valuations/", body("1000.00")))
    assert found["differences"] == [{"share_class": "A", "percent": "0.2500", "severity": "report"}]

    dispute = {**day, "revision": found["revision"], "reason": "No common price"}
    assert ok(operator.post("valuations/dispute/", dispute))["standing"]["net_assets"] == "1002.50"
    assert len(ok(maker.get("valuations/history/", **day))["entries"]) == 2


def test_a_program_reads_a_statement_names_the_payee_and_gets_the_draft(world, api):
    world.fund = world.add_fund(Preset.ABC)
    maker, month = api(world.maker), {"fund": world.fund.code, "month": "2026-10"}
    blocked = ok(maker.get("fees/statements/", **month))["fees"][1]
    assert (blocked["obstacle"]["code"], blocked["missing_dates"][0]) == (
        "missing_data",
        "2026-09-30",
    )
    days = [*working_days("2026-09-30", "2026-10-30"), "2026-10-24", "2026-10-25"]
    agree_values(world, dict.fromkeys(days, "365000000.00"))
    yields = [row["seven_day_yields"] for row in maker.rows("valuations/", date_from="2026-10-30")]
    assert yields == [{"A": "1.825"}]

    custody = ok(maker.get("fees/statements/", **month))["fees"][1]
    assert (custody["due"], custody["payable_by"]) == ("24800.00", "2026-11-04")
    assert custody["days"][0]["amount"] == "800.00"

    problem(maker.post("fees/prepare/", {**month, "fee_type": "custody"}), 409, "wrong_state")
    payee = {"payee_id": str(world.fund.payees.get().pk), "first_month": "2026-10"}
    proposed = created(
        maker.post("fee-payees/", {"fund": world.fund.code, "fee_type": "custody", **payee})
    )
    ok(api(world.operator).post(f"fee-payees/{proposed['id']}/confirm/"))
    draft = ok(maker.post("fees/prepare/", {**month, "fee_type": "custody"}))
    assert (draft["state"], draft["amount"]) == ("draft", "24800.00")

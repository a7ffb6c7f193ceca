from tests.support.api import created, instruction_body, ok, problem
from tests.support.world import TODAY


def test_lists_deposits_and_consents_are_kept_through_the_api(world, api):
    maker, operator, fund = api(world.maker), api(world.operator), {"fund": world.fund.code}
    bodies = {
        "listings": {"list_kind": "related_party"},
        "consents": {"amount": "5.00", "last_date": str(TODAY), "purpose": "认购"},
        "deposits": {
            "amount": "5.00",
            "deposit_type": "certificate",
            "placed_date": str(TODAY),
            "reference": "CD1",
        },
    }
    for route, body in bodies.items():
        made = created(maker.post(f"{route}/", {**fund, "name": "示例银行", **body}))
        assert ok(operator.post(f"{route}/{made['id']}/confirm/"))["standing"] == "in_force"
        problem(operator.post(f"{route}/{made['id']}/confirm/"), 409, "wrong_state")
        assert maker.rows(f"{route}/", at=f"{TODAY}T09:29:00+08:00") == []
        assert len(maker.rows(f"{route}/", at=f"{TODAY}T09:30:00+08:00", **fund)) == 1

    deposit = f"deposits/{made['id']}/"
    assert ok(maker.post(f"{deposit}remove/", {"reason": "已卖出"}))["standing"] == "leaving"
    assert ok(operator.post(f"{deposit}confirm-removal/"))["standing"] == "removed"


def test_a_held_deposit_leads_to_a_correction_notice_and_its_report(world, api):
    maker, operator = api(world.maker), api(world.operator)
    particulars = {
        "counterparty": "甲银行",
        "deposit_type": "withdrawable",
        "maturity_date": "2027-02-16",
    }
    draft = created(
        maker.post("instructions/", instruction_body(world.fund, kind="deposit", **particulars))
    )
    assert particulars.items() <= draft.items()
    ok(api(world.checker).step(ok(maker.step(draft, "submit")), "sign"))
    world.work()

    body = {
        "fund": world.fund.code,
        "title": "未提供名单",
        "text": "请提供。",
        "instruction": draft["id"],
    }
    notice = created(operator.post("corrections/", body, key="k"))
    assert "甲银行 could not be checked" in notice["findings"][0]
    route, said = f"corrections/{notice['id']}/", {"text": "说明"}
    problem(operator.get(f"{route}report/"), 409, "nothing_to_report")
    ok(maker.post(f"{route}correct/", said))
    assert ok(operator.post(f"{route}send-back/", said))["state"] == "correcting"
    assert ok(operator.post(f"{route}escalate/", said))["report_due"]
    assert len(ok(operator.post(f"{route}record-report/", said))["turns"]) == 4

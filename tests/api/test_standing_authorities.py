from tests.support.api import created, instruction_body, ok, problem
from tests.support.standing import raised
from tests.support.world import PHONE, TODAY


def test_a_standing_authority_is_granted_used_and_ended(world, api):
    maker, operator = api(world.maker), api(world.operator)
    body = {
        "fund": world.fund.code,
        "kinds": ["redemption"],
        "limit": "5000.00",
        "notice_date": str(TODAY),
        "scan": created(maker.upload())["handle"],
    }
    problem(maker.post("standing-authorities/", body | {"kinds": ["ipo"]}), 400, "invalid_kinds")
    made = created(maker.post("standing-authorities/", body, key="one"))
    assert created(maker.post("standing-authorities/", body, key="one")) == made
    path = f"standing-authorities/{made['id']}/"

    ok(api(world.checker).post(f"{path}send/"))
    assert not ok(operator.post(f"{path}call-back/", {"contact": "Li", "address": PHONE}))[
        "in_force"
    ]
    assert ok(api(world.reviewer).post(f"{path}confirm/"))["in_force"]
    assert operator.get(f"{path}files/{made['scan']['id']}/").status_code == 200

    shown = ok(maker.get(f"instructions/{raised(world).pk}/"))
    assert (shown["channel"], shown["created_by"]) == ("standing", None)
    assert shown["standing_authority"] == made["id"]
    asked = instruction_body(world.fund, channel="standing", standing_authority=made["id"])
    problem(maker.post("instructions/", asked), 400, "unknown_field")

    ok(operator.post(f"{path}end/", {"reason": "Stop"}))
    (listed,) = maker.rows("standing-authorities/", fund=world.fund.code, state="confirmed")
    assert (listed["in_force"], listed["ended_by"]["username"]) == (False, "operator")
    world.work()
    held = ok(maker.get(f"instructions/{shown['id']}/"))
    assert [reason["code"] for reason in held["reasons"]] == ["authority_changed"]

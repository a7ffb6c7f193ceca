from funds.rules.vocabulary import Role
from funds.services import setup
from tests.support.api import created, notice_body, ok, problem
from tests.support.world import PHONE, TODAY

CALL = {"contact": "Maker", "address": PHONE}


def take(client, notice, name, **body):
    return client.post(f"notices/{notice['id']}/{name}/", body)


def prepared(world, api, fund, **changes):
    maker = api(world.maker)
    return created(maker.post("notices/", notice_body(maker, fund, **changes)))


def test_a_notice_passes_through_four_people_and_then_gives_authority(world, api):
    fund, operator = world.add_fund(notice=False), api(world.operator)
    notice = prepared(world, api, fund)
    assert operator.rows("notices/") == []

    problem(take(api(world.maker), notice, "send"), 403, "same_person")
    assert ok(take(api(world.checker), notice, "send"))["state"] == "sent"
    problem(take(operator, notice, "confirm"), 409, "wrong_state")
    elsewhere = take(operator, notice, "call-back", contact="X", address="010-55559999")
    problem(elsewhere, 400, "unauthorized_contact")
    ok(take(operator, notice, "call-back", **CALL))
    problem(take(operator, notice, "confirm"), 403, "same_person")
    confirmed = ok(take(api(world.reviewer), notice, "confirm"))

    start = {"fund": fund.code, "effective_at": "2026-11-16T09:30:00+08:00", "short_notice": False}
    assert confirmed["effective"] == [start]
    assert confirmed["tiers"] == [{"up_to": None, "makers": 1, "checkers": 1, "approvers": 0}]
    assert world.judged(fund=fund).state == "verified"
    assert ok(take(operator, notice, "record-original"))["original_received_at"]
    problem(take(operator, notice, "record-original"), 409, "wrong_state")


def test_a_change_reuses_specimens_and_needs_a_waiver_at_short_notice(world, api):
    (old,) = api(world.maker).rows("notices/", fund=world.fund.code)
    change = prepared(world, api, world.fund, seal=old["seal"]["handle"])
    assert change["seal"]["id"] == old["seal"]["id"]
    ok(take(api(world.checker), change, "send"))
    ok(take(api(world.operator), change, "call-back", **CALL))

    problem(take(api(world.reviewer), change, "confirm", waiver=None), 409, "short_notice")
    confirmed = ok(take(api(world.reviewer), change, "confirm", waiver="A signatory left"))

    assert confirmed["effective"][0]["short_notice"]


def test_an_undecided_notice_can_be_revised_withdrawn_or_declined(world, api):
    fund, maker = world.add_fund(notice=False), api(world.maker)
    first = prepared(world, api, fund)
    second = prepared(world, api, fund, revises=first["id"])
    third = prepared(world, api, fund)

    assert ok(take(maker, second, "withdraw", reason="Not needed"))["state"] == "withdrawn"
    ok(take(api(world.checker), third, "send"))
    ok(take(api(world.operator), third, "decline", reason="Seal unclear"))

    states = [each["state"] for each in api(world.auditor).rows("notices/", limit=1)]
    assert states == ["declined", "withdrawn", "withdrawn"]


def test_a_notice_names_only_the_firms_staff_and_a_repeat_makes_no_second(world, api):
    maker = api(world.maker)
    body = notice_body(maker, world.fund)

    first = created(maker.post("notices/", body, key="n1"))

    assert created(maker.post("notices/", body, key="n1"))["id"] == first["id"]
    body["signatories"][1]["username"] = world.other_maker.username
    problem(maker.post("notices/", body), 400, "invalid_signatories")


def test_every_viewing_of_a_specimen_is_logged_and_other_staff_see_nothing(world, api):
    (notice,) = api(world.operator).rows("notices/", fund=world.fund.code)
    address = f"notices/{notice['id']}/files/{notice['signatories'][0]['specimen']['id']}/"
    clerk = api(world.add_person("clerk", world.manager))

    assert api(world.operator).get(address)["Content-Type"] == "image/png"

    viewings = api(world.auditor).rows(
        "events/", subject=f"notice:{notice['id']}", actor="operator"
    )
    assert viewings[0]["data"]["sha256"] == notice["seal"]["sha256"]
    assert clerk.rows("notices/") == []
    for route in (
        address,
        f"notices/{notice['id']}/",
        f"notices/authority/?fund={world.fund.code}",
    ):
        problem(clerk.get(route), 404, "not_found")


def test_an_auditor_is_not_told_of_a_notices_other_funds(world, api):
    funds = [world.add_fund(notice=False) for _each in range(2)]
    world.give_notice(*funds)
    outsider = world.add_person("outsider", world.custodian, Role.AUDITOR)
    setup.assign_auditor(actor=world.admin, fund_code=funds[0].code, auditor=outsider)

    (notice,) = api(outsider).rows("notices/")

    assert notice["funds"] == [each["fund"] for each in notice["effective"]] == [funds[0].code]
    assert api(outsider).rows("notices/", fund=funds[1].code) == []
    assert api(outsider).rows("events/", fund=funds[1].code) == []


def test_who_could_sign_follows_the_notice_and_suspensions(world, api):
    instruction, operator = world.judged(), api(world.operator)
    world.move_to("10:00")
    body = {"username": "checker", "reason": "Left the firm"}
    assert created(operator.post("suspensions/", body))["person"]["username"] == "checker"
    problem(operator.post("suspensions/", body), 409, "wrong_state")

    def able_at(time):
        answer = ok(operator.get("notices/authority/", fund=world.fund.code, at=f"{TODAY}T{time}"))
        return [each["username"] for each in answer["signatories"]]

    assert able_at("09:29:59") == []
    assert able_at("09:59:59") == ["maker", "checker", "approver"]
    assert able_at("10:00:00") == ["maker", "approver"]
    assert world.after_work(instruction).is_held_for("authority_changed")


def test_the_effective_time_is_previewed_under_each_rule(world, api):
    earlier, confirmed, later = (f"{TODAY}T{hour}:00:00+08:00" for hour in ("09", "10", "11"))
    funds = {p: world.add_fund(p, cash="0", notice=False) for p in ("standard", "minsheng", "abc")}

    def preview(preset, stated_at=""):
        asked = {"fund": funds[preset].code, "confirmed_at": confirmed, "stated_at": stated_at}
        return api(world.maker).get("notices/effective-time/", **asked)

    for preset, stated_at, effective_at in [
        ("standard", "", confirmed),
        ("standard", earlier, confirmed),
        ("standard", later, later),
        ("minsheng", later, later),
        ("abc", later, confirmed),
    ]:
        assert ok(preview(preset, stated_at)) == {"effective_at": effective_at}
    problem(preview("minsheng", earlier), 409, "stated_time_passed")
    problem(preview("minsheng"), 400, "stated_time_required")

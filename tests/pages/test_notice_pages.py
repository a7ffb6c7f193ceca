from decimal import Decimal

from django.db import connection
from django.test.utils import CaptureQueriesContext
from django.urls import reverse
from lxml import html

from audit.models import Event
from authorizations.models import Suspension
from authorizations.rules.authority import Tier
from authorizations.services import confirming, preparing
from tests.support.notices import call_back, called_back, in_force, prepared, sent, two_signatories
from tests.support.world import PHONE, at, png

LIST, SUSPEND = reverse("notices:list"), reverse("notices:suspend")


def url(name, notice, *args):
    return reverse(f"notices:{name}", args=[notice.pk, *args])


def text_of(response, path="//main"):
    return " ".join(" ".join(html.fromstring(response.text).xpath(f"{path}//text()")).split())


def steps_offered(client, notice):
    page = html.fromstring(client.get(url("detail", notice)).text)
    return [action.split("/")[-2] for action in page.xpath("//aside//form/@action")]


def test_each_person_is_offered_only_the_steps_that_are_theirs(world):
    people = (world.maker, world.checker, world.operator, world.reviewer, world.auditor)
    maker, checker, operator, reviewer, auditor = map(world.client, people)
    notice = prepared(world)
    assert [steps_offered(each, notice) for each in (maker, checker, auditor)] == [
        ["withdraw"],
        ["send", "withdraw"],
        [],
    ]
    assert operator.get(url("detail", notice)).status_code == 404
    assert "Send notice" in text_of(checker.get(LIST))
    assert "Send notice" not in text_of(maker.get(LIST))

    preparing.send(actor=world.checker, notice_id=notice.pk)
    assert steps_offered(operator, notice) == ["call-back", "original", "decline"]
    call_back(world, notice)
    assert steps_offered(operator, notice) == ["original", "decline"]
    assert steps_offered(reviewer, notice) == ["confirm", "original", "decline"]


def test_outsiders_get_an_explanation_and_no_notice(world):
    notice = in_force(world.fund)
    for user in (world.add_person("clerk", world.manager), world.other_maker, world.admin):
        client = world.client(user)
        page = text_of(client.get(LIST, {"fund": world.fund.code}))
        assert "Notices are confidential" in page
        assert notice.number not in page
        assert client.get(url("detail", notice)).status_code == 404
        assert client.get(url("file", notice, notice.seal_id)).status_code == 404
        for step in ("send", "call-back", "confirm", "original", "decline", "withdraw"):
            assert client.post(url(step, notice), {f"{step}-reason": "No"}).status_code == 404


def test_a_newcomer_named_in_a_change_is_not_shown_the_old_notice(world):
    world.give_notice(**two_signatories(world))
    change = prepared(world, phones=["021-55550199"])
    client = world.client(world.approver)

    for page in (
        client.get(url("detail", change)),
        client.post(url("call-back", change), {"call-back-contact": "Me"}),
    ):
        assert "021-55550199" in page.text
        assert PHONE not in page.text


def test_sending_takes_a_code_and_a_second_click_sends_nothing_more(world):
    notice, client = prepared(world), world.client(world.checker)
    send = url("send", notice)
    assert "Enter a one-time code" in client.post(send).text
    typed = {"send-code": world.next_code(world.checker)}

    assert "The notice is sent" in client.post(send, typed, follow=True).text
    assert "not at this step" in client.post(send, typed, follow=True).text

    assert Event.objects.filter(subject=notice.audit_key, action="notice.sent").count() == 1


def test_confirming_takes_a_code_and_at_short_notice_a_waiver_which_a_refusal_keeps(world):
    notice, client = called_back(world), world.client(world.reviewer)
    confirm, waiver = url("confirm", notice), {"confirm-waiver": "<b>Urgent</b>"}
    assert "Takes effect at once Short notice" in text_of(client.get(url("detail", notice)))

    wrong = client.post(confirm, waiver | {"confirm-code": "abc"})
    assert "code is wrong" in wrong.text
    assert text_of(wrong, "//textarea") == "<b>Urgent</b>"
    unwaived = client.post(confirm, {"confirm-code": world.next_code(world.reviewer)})
    assert "waive the period and give a reason" in unwaived.text
    assert "confirm-code" not in unwaived.text

    page = text_of(client.post(confirm, waiver, follow=True))
    assert "Now in force" in page
    assert "<b>Urgent</b>" in page


def test_a_step_from_a_stale_page_is_refused_and_keeps_what_was_typed(world):
    notice = sent(world)
    world.client(world.maker).post(url("withdraw", notice), {"withdraw-reason": "Wrong limit"})

    page = world.client(world.operator).post(url("decline", notice), {"decline-reason": "Blurred"})

    assert "not at this step" in page.text
    assert "The manager withdrew this notice: Wrong limit" in page.text
    assert text_of(page, "//textarea") == "Blurred"


def test_a_call_back_offers_the_old_contacts_and_refuses_bad_input(world):
    notice, client = sent(world, phones=["021-55550199"]), world.client(world.operator)
    assert text_of(client.get(url("detail", notice)), "//select") == f"Choose… {PHONE}"
    good = {"call-back-contact": "Maker", "call-back-address": PHONE}

    for bad, message in [
        ({"call-back-address": "021-55550199"}, "Use one of the authorized contacts"),
        ({"call-back-contact": "a\0"}, "U+0000"),
        ({"call-back-called_at": "2026-11-17T09:00"}, "must lie between the sending"),
        ({"call-back-called_at": "9999-12-31T23:59"}, "between 2000 and 2099"),
    ]:
        assert message in client.post(url("call-back", notice), good | bad).text
    assert client.post(url("call-back", notice), good).status_code == 302


def test_the_page_warns_of_what_stands_in_the_way_of_confirming(world):
    strict, paper_first = (world.add_fund(preset, cash="0") for preset in ("minsheng", "abc"))
    upcoming = world.give_notice(strict, stated_at=at("2026-11-20 09:00"))
    notice = called_back(world, strict, paper_first, stated_at=at("10:00"))
    world.move_to("10:00:01")

    page = text_of(world.client(world.reviewer).get(url("detail", notice)))

    assert "The stated time, 2026-11-16 10:00:00, has passed" in page
    assert "must log the paper original" in page
    assert f"not yet in force: {upcoming.number}" in page


def test_a_confirmed_change_is_compared_with_the_notice_that_it_replaced(world):
    first = in_force(world.fund)
    world.move_to("10:00")
    second = world.give_notice(**two_signatories(world), seal=world.file(content=png("red")))
    world.move_to("11:00")
    world.give_notice()

    page = world.client(world.auditor).get(url("detail", second))

    changes = text_of(page, "//section[contains(@class, 'notice-changes')]")
    for expected in (first.number, "Approver No longer named", "Any amount", "New specimen"):
        assert expected in changes
    assert "From 2026-11-16 10:00:00 until 2026-11-16 11:00:00" in text_of(page)


def test_an_auditor_sees_a_shared_notice_only_for_the_funds_assigned(world):
    mine, other = (world.add_fund(notice=False, cash="0") for _ in range(2))
    other.auditors.clear()
    notice, client = sent(world, mine, other), world.client(world.auditor)

    for page in (client.get(url("detail", notice)), client.get(LIST)):
        assert mine.code in page.text
        assert other.code not in page.text
    assert client.get(LIST, {"fund": other.code}).status_code == 404


def test_specimens_load_only_on_request_and_each_load_is_logged(world):
    notice, client = in_force(world.fund), world.client(world.operator)
    assert "<img" not in client.get(url("detail", notice)).text
    sources = html.fromstring(client.get(url("detail", notice) + "?specimens").text).xpath(
        "//img/@src"
    )

    response = client.get(sources[0])

    assert (len(sources), response.getvalue()) == (4, png())
    assert "no-store" in response["Cache-Control"]
    assert "View specimen Operator" in text_of(client.get(url("detail", notice)))


def test_the_list_shows_who_could_sign_at_any_second(world):
    code = world.fund.code
    world.move_to("10:00:00.4")
    signatories = [
        world.appoint(world.maker, "maker", limit=Decimal(500), kinds=["fee"]),
        world.appoint(world.checker, "checker"),
    ]
    world.give_notice(signatories=signatories, tiers=[Tier(Decimal(400), 1, 1, 0)])
    world.move_to("11:00")
    client = world.client(world.operator)
    client.post(f"{SUSPEND}?fund={code}", {"username": "checker", "reason": "Seal lost"})

    def position(moment):
        return text_of(client.get(LIST, {"fund": code, "at": moment}), "//*[@id='authority']")

    assert "nobody may sign" in position("2026-11-16T09:29:59")
    assert "Approver approver" in position("2026-11-16T09:59:59")
    changed = position("2026-11-16T10:00:00")
    assert "Maker maker Maker Fee 500.00" in changed
    assert "Larger amounts Nobody may sign" in changed
    assert "Seal lost" not in position("2026-11-16T10:59:59")
    assert "Seal lost" in position("")
    for nonsense in ("yesterday", "0001-01-01T00:00", "9999-12-31T23:59:59-23:00"):
        assert "Correct the time" in position(nonsense)
        assert "Signing rule" not in position(nonsense)


def test_a_second_click_on_suspend_is_explained_and_an_auditor_has_no_button(world):
    address, client = f"{SUSPEND}?fund={world.fund.code}", world.client(world.maker)
    typed = {"username": "approver", "reason": "Left the firm"}
    assert "Approver is suspended" in client.post(address, typed, follow=True).text

    assert "already suspended" in client.post(address, typed).text

    assert Suspension.objects.count() == 1
    assert SUSPEND in client.get(LIST).text
    assert SUSPEND not in world.client(world.auditor).get(LIST).text


def test_an_original_is_overdue_the_day_after_it_was_due_until_it_is_logged(world):
    notice, client = in_force(world.fund), world.client(world.operator)
    world.move_to("2026-11-19 23:59:59")
    assert "Paper original due by 2026-11-19" in client.get(LIST).text
    assert "Original overdue" not in client.get(LIST).text
    world.move_to("2026-11-20 00:00:00")
    assert "Original overdue" in client.get(LIST).text

    client.post(url("original", notice))

    assert "No paper original is outstanding" in client.get(LIST).text


def test_a_declined_first_notice_tells_its_preparer_why(world):
    notice = sent(world, world.add_fund(notice=False, cash="0"))
    confirming.decline(actor=world.operator, notice_id=notice.pk, reason="The seal is blurred")
    client = world.client(world.maker)

    assert notice.number in client.get(LIST).text
    assert "The seal is blurred" in client.get(url("detail", notice)).text
    assert client.get(url("change", notice)).status_code == 200


def test_the_pages_ask_no_more_of_the_database_for_more_funds_and_notices(world):
    client = world.client(world.reviewer)

    def queries_with(funds):
        world.give_notice(*funds)
        addresses = (LIST, url("detail", sent(world, *funds)))
        with CaptureQueriesContext(connection) as captured:
            assert [client.get(address).status_code for address in addresses] == [200, 200]
        return len(captured)

    funds = [world.add_fund(notice=False, cash="0") for _ in range(3)]
    assert queries_with(funds[:1]) == queries_with(funds)

from django.core.files.uploadedfile import SimpleUploadedFile
from django.urls import reverse

from authorizations.models import StandingAuthority
from authorizations.services import standing
from funds.rules.vocabulary import Kind
from notifications.models import Notification
from portal.printing.payments import voucher
from tests.support.standing import grant_standing_authority, prepared, raised, sent
from tests.support.world import TODAY, at, png

LIST, NEW = "/notices/standing/", "/notices/standing/new/"


def text(client, address):
    response = client.get(address)
    assert response.status_code == 200
    return response.content.decode()


def page_of(authority):
    return reverse("notices:standing:detail", args=[authority.pk])


def told(user):
    return list(Notification.objects.filter(recipient=user).values_list("key", flat=True))


def test_a_refusal_keeps_what_was_typed_and_a_double_click_makes_one(world):
    maker = world.client(world.maker)
    typed = {
        "request_key": "key",
        "fund": world.fund.code,
        "kinds": ["fee"],
        "limit": "2,000",
        "monthly_limit": "1,000",
        "notice_date": TODAY,
    }

    refused = maker.post(NEW, typed | {"scan": SimpleUploadedFile("sealed.png", png())})

    assert list(refused.context["form"].errors) == ["monthly_limit"]
    assert "sealed.png" in refused.content.decode()
    typed |= {"monthly_limit": "", "scan-kept": refused.context["kept"]["token"]}
    first, second = maker.post(NEW, typed), maker.post(NEW, typed)
    assert first.url == second.url == page_of(StandingAuthority.objects.get())


def test_each_side_is_told_and_shown_what_awaits_it(world):
    fund = world.add_fund("boc")
    operator = world.client(world.operator)
    assert "none for fees is in force" in text(operator, LIST)
    unsent, waiting = prepared(world, fund), sent(world, fund)

    assert page_of(unsent) in text(world.client(world.checker), "/")
    assert page_of(waiting) in text(operator, "/desk/")
    assert operator.get(page_of(unsent)).status_code == 404
    assert world.client(world.other_maker).get(page_of(waiting)).status_code == 404
    assert operator.get(NEW).status_code == 403
    assert "standing.to_send" in told(world.checker)
    assert "standing.to_call_back" in told(world.operator)

    authority = grant_standing_authority(world, fund, kinds=[Kind.FEE, Kind.REDEMPTION])
    assert "none for fees is in force" not in text(operator, LIST)
    assert f"it replaces {authority}" in text(operator, page_of(waiting))
    raised(world, fund=fund)
    draft = raised(world, fund=fund, automatic=False)
    assert draft.number in text(world.client(world.maker), "/")
    assert {"instruction.raised", "instruction.prepared"} <= set(told(world.maker))
    assert "instruction.prepared" not in told(world.checker)
    standing.end(actor=world.operator, authority_id=authority.pk, reason="Stop")
    assert "standing.ended" in told(world.maker)
    again = operator.post(f"{page_of(authority)}end/", {"end-reason": "Twice"})
    assert "is not at this step" in again.content.decode()


def test_a_page_says_why_it_cannot_be_confirmed(world):
    fund = world.add_fund(notice=False)
    world.give_notice(fund, ends_at=at("10:00"))
    waiting = sent(world, fund)
    world.move_to("10:00")

    shown = text(world.client(world.operator), page_of(waiting))

    assert "No authorization notice is in force" in shown


def test_an_instruction_shows_the_authority_in_place_of_signatures(world):
    authority = grant_standing_authority(world, kinds=[Kind.REDEMPTION])
    made = world.after_work(raised(world))
    address = reverse("instructions:detail", args=[made.pk])
    clerk = world.client(world.add_person("clerk", world.manager))

    shown = text(world.client(world.operator), address)

    assert "Stands in place of signatures" in shown
    assert "Raised by the portal" in shown
    assert page_of(authority) in shown
    assert page_of(authority) not in text(clerk, address)
    assert authority.number in repr(voucher(made, world.operator).tables)
    assert made.number in text(world.client(world.auditor), page_of(authority))

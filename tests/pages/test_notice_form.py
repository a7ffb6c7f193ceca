from decimal import Decimal

from django.core.files.uploadedfile import SimpleUploadedFile
from django.urls import reverse
from lxml import html

from authorizations.models import Notice
from authorizations.services.suspending import suspend
from funds.models import User
from funds.rules.vocabulary import SIGNED_KINDS
from tests.support.notices import in_force, prepared, sent
from tests.support.world import PHONE, png

NEW = reverse("notices:prepare")


def upload(name, content=None):
    return SimpleUploadedFile(name, content or png())


def as_shown(response):
    """What a browser would send back if nothing more were typed."""
    values = {}
    for name, value in (
        html.fromstring(response.text).get_element_by_id("notice-form").form_values()
    ):
        values.setdefault(name, []).append(value.strip())
    return values


def naming(user, *roles):
    row = f"person{user.pk}"
    return {f"{row}-named": "on", f"{row}-roles": roles, f"{row}-specimen": upload(f"{user}.png")}


def first_notice(world, blank):
    files = {"seal": upload("seal.png"), "scan": upload("scan.png"), "phones": PHONE}
    return blank | files | naming(world.maker, "maker") | naming(world.checker, "checker")


def saved(response):
    assert response.status_code == 302, html.fromstring(response.text).xpath(
        "//*[@role='alert']/text()"
    )
    return Notice.objects.latest("number")


def test_a_first_notice_is_saved_as_typed_and_a_double_click_saves_one(world):
    fund = world.add_fund(notice=False, cash="0")
    client = world.client(world.maker)
    blank, row = as_shown(client.get(NEW)), f"person{world.checker.pk}"
    del blank[f"{row}-every_kind"]
    typed = {
        f"{row}-kinds": ["fee"],
        f"{row}-limit": "5,000.50",
        "phones": "０１０-55550100，95500",
    }

    first, second = (client.post(NEW, first_notice(world, blank) | typed) for _click in range(2))

    notice = saved(first)
    assert (second.url, Notice.objects.count()) == (first.url, 1)
    assert (list(notice.funds.all()), notice.phones) == ([fund], [PHONE, "95500"])
    assert [(each.name, each.kinds, each.limit) for each in notice.signatories.all()] == [
        ("Checker", ["fee"], Decimal("5000.50")),
        ("Maker", list(SIGNED_KINDS), None),
    ]


def test_bad_input_is_named_and_every_upload_survives(world):
    world.add_fund(notice=False, cash="0")
    client = world.client(world.maker)
    good = as_shown(
        client.post(NEW, first_notice(world, as_shown(client.get(NEW))) | {"phones": ""})
    )
    good["phones"], row = PHONE, f"person{world.maker.pk}"

    for bad, message in [
        ({"funds": ["NOPE"]}, "Select a valid choice"),
        ({"funds": []}, "Choose at least one fund"),
        ({"notice_date": "0001-01-01"}, "between 2000 and 2099"),
        ({"stated_at": "2031-01-06T09:00"}, "2031 has not been loaded"),
        ({"ends_at": "2026-11-16T09:00"}, "end before it takes effect"),
        ({f"{row}-limit": "1.005"}, "at most two decimals"),
        ({f"{row}-roles": []}, "Tick at least one role"),
        ({f"{row}-every_kind": ""}, "Tick at least one kind"),
        ({"tier0-approvers": "1"}, "cannot fill tier 1"),
        ({"tier0-makers": "9" * 5000}, "Enter a whole number"),
        ({"phones": "010\0"}, "U+0000"),
        ({"emails": "not an address"}, "valid e-mail addresses"),
        ({"delegate": "王" * 61}, "At most 60 characters"),
        ({"delegate": "王示例"}, "attach their power of attorney"),
        ({"power_of_attorney": upload("power.png")}, "name the delegate"),
        ({"power_of_attorney": upload("power.pdf", b"MZ")}, "content is none of"),
    ]:
        response = client.post(NEW, good | bad)
        assert message in response.text, bad
        assert {"seal-kept", "scan-kept", f"{row}-specimen-kept"} <= set(as_shown(response)), bad

    assert not Notice.objects.exists()
    assert saved(client.post(NEW, good)).seal.name == "seal.png"


def test_a_change_keeps_the_specimens_but_needs_its_own_scan(world):
    old, client = in_force(world.fund), world.client(world.maker)
    address = reverse("notices:change", args=[old.pk])
    shown = as_shown(client.get(address))
    assert "scan" in client.post(address, shown).context["form"].errors

    new = saved(client.post(address, shown | {"scan": upload("change.png")}))

    assert (new.seal, new.tiers, new.phones) == (old.seal, old.tiers, old.phones)
    assert [each.specimen for each in new.signatories.all()] == [old.seal] * 3
    assert "are the same" in client.get(reverse("notices:detail", args=[new.pk])).text


def test_a_change_does_not_restore_a_suspended_person_by_oversight(world):
    address = reverse("notices:change", args=[in_force(world.fund).pk])
    suspend(actor=world.operator, username="approver", reason="Seal lost")
    world.move_to("10:00")
    client, tick = world.client(world.maker), f"person{world.approver.pk}-named"
    shown = as_shown(client.get(address))
    assert tick not in shown

    page = client.post(address, shown | {tick: "on", "scan": upload("s.png")}, follow=True)

    assert "Suspension lifted" in page.text
    assert "would let them sign again" in page.text


def test_someone_whose_account_closed_meanwhile_is_refused_rather_than_dropped(world):
    address = reverse("notices:change", args=[in_force(world.fund).pk])
    client = world.client(world.maker)
    shown = as_shown(client.get(address))
    User.objects.filter(username="approver").update(is_active=False)

    assert "approver is not among" in client.post(address, shown | {"scan": upload("s.png")}).text


def test_a_revision_keeps_the_scan_and_can_drop_the_delegate(world):
    unsent = prepared(world, delegate="王示例", power_of_attorney=world.file())
    address, client = reverse("notices:revise", args=[unsent.pk]), world.client(world.checker)

    revised = saved(client.post(address, as_shown(client.get(address)) | {"delegate": ""}))

    unsent.refresh_from_db()
    assert (unsent.state, revised.scan, revised.power_of_attorney) == (
        "withdrawn",
        unsent.scan,
        None,
    )
    too_late = client.get(reverse("notices:revise", args=[sent(world).pk]), follow=True)
    assert "not at this step" in too_late.text


def test_only_the_manager_gets_the_form_and_only_a_reader_can_copy_a_notice(world):
    change = reverse("notices:change", args=[in_force(world.fund).pk])
    clerk = world.add_person("clerk", world.manager)

    assert [
        [world.client(user).get(address).status_code for address in (NEW, change)]
        for user in (world.operator, world.auditor, world.other_maker, clerk)
    ] == [[403, 403], [403, 403], [200, 404], [200, 404]]

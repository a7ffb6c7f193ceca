import pytest
from django.urls import reverse
from pytest_django.asserts import assertContains, assertNotContains

from audit.evidence.keys import fingerprint, read_public_keys
from audit.evidence.statements import read_checkpoints
from audit.evidence.verifying import verify
from audit.models import SYSTEM_CHAIN, Checkpoint
from ledger.models import CashAccount
from portal.evidence.models import Pack
from tests.support.api import Api, created, ok, problem
from tests.support.evidence import do_long_jobs, sign

pytestmark = pytest.mark.usefixtures("fund_first", "ring")


@pytest.fixture
def save(tmp_path):
    def save(response, name):
        assert response.status_code == 200
        (tmp_path / name).write_bytes(response.getvalue())
        return tmp_path / name

    return save


def address_of(chain_key):
    return reverse("evidence:checkpoint", args=[chain_key, latest(chain_key).length])


def latest(chain_key):
    return Checkpoint.objects.filter(chain=chain_key).latest("length")


def test_a_manager_checks_a_pack_against_the_checkpoint_that_they_took_before(world, ring, save):
    client, page = world.client(world.maker), reverse("evidence:fund", args=[world.fund.code])
    sign()
    assertContains(client.get(page), address_of(world.fund.audit_key))
    assertContains(client.get(page), fingerprint(*ring.public_keys()))
    held = read_checkpoints(save(client.get(address_of(world.fund.audit_key)), "held.json"))
    keys = read_public_keys(save(client.get(reverse("evidence:keys")), "keys.pem"))
    world.executed()

    asked = client.post(reverse("evidence:request_pack", args=[world.fund.code]), follow=True)
    assertContains(asked, "Being prepared")
    do_long_jobs()

    download = reverse("evidence:pack", args=[Pack.objects.get().pk])
    assertContains(client.get(page), download)
    pack = save(client.get(download), "pack.zip")
    assert verify(pack, keys=keys, checkpoints=held).compared == held
    assert world.client(world.checker).get(download).status_code == 404


def test_a_program_does_the_same(world, save):
    api, paid = Api(world.auditor), world.executed()
    sign()
    held = read_checkpoints(save(api.get("checkpoints/", fund=world.fund.code), "page.json"))
    assert held == [latest(world.fund.audit_key).statement]

    pack = created(api.post("evidence-packs/", {"fund": world.fund.code, "number": paid.number}))
    problem(api.get(f"evidence-packs/{pack['id']}/content/"), 409, "wrong_state")
    do_long_jobs()

    pack = ok(api.get(f"evidence-packs/{pack['id']}/"))
    assert (pack["state"], pack["number"], pack["reason"]) == ("ready", paid.number, None)
    content = save(api.get(f"evidence-packs/{pack['id']}/content/"), "pack.zip")
    assert verify(content, keys=[held[0].public_key]).events == pack["events"]


def test_checkpoints_are_for_those_who_see_the_fund(world, save):
    outsider = world.other_maker
    sign()
    chain = world.fund.audit_key

    for user, chains in [
        (outsider, []),
        (world.maker, [chain]),
        (world.auditor, [chain, SYSTEM_CHAIN]),
    ]:
        client = world.client(user)
        file = save(client.get(reverse("evidence:checkpoints")), "latest.jsonl")
        assert sorted(each.chain for each in read_checkpoints(file)) == chains
        assert sorted(each["chain"] for each in Api(user).rows("checkpoints/")) == chains
        for key in (chain, SYSTEM_CHAIN):
            assert client.get(address_of(key)).status_code == (200 if key in chains else 404)


@pytest.mark.parametrize(
    ("typed", "message"),
    [
        ({"from_date": "2026-11-17", "to_date": "2026-11-16"}, "The end is before the start"),
        ({"to_date": "9999-12-31"}, "between 2000 and 2099"),
        ({"number": "<b>7"}, "no instruction with the number &lt;b&gt;7"),
    ],
)
def test_a_bad_request_for_a_pack_is_explained(world, typed, message):
    address = reverse("evidence:request_pack", args=[world.fund.code])

    assertContains(world.client(world.auditor).post(address, typed), message)
    assert not Pack.objects.exists()


def test_an_administrator_who_is_told_can_see_what_was_found_but_no_event(world):
    CashAccount.objects.update(frozen=1)
    do_long_jobs()
    client = world.client(world.admin)

    assertContains(client.get(reverse("notifications:inbox")), "Records disagree with the audit")
    page = client.get(reverse("audit_chains"))

    assertContains(page, "the frozen amount is 1.00, and should be 0.00")
    assertNotContains(page, "Verify now")
    assertContains(world.client(world.auditor).get(reverse("audit")), "found damage in")


def test_an_instructions_page_offers_its_pack_to_those_who_may_take_it(world):
    paid = world.executed()
    page = reverse("instructions:detail", args=[paid.pk])
    button = f'name="number" value="{paid.number}"'

    assertContains(world.client(world.operator).get(page), button)
    assertNotContains(world.client(world.admin).get(page), button)

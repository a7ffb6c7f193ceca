from base64 import b32decode
from decimal import Decimal

import pytest
from django.core.management import CommandError, call_command
from django.db.models import Max
from django_otp.oath import totp

from audit.models import Chain, Event
from authorizations.models import Notice
from authorizations.queries import Authorities, standing
from banking.models import Day, Item
from common import clock
from common.bank_details import BankDetails
from funds import actions, queries
from funds.models import Firm, Fund, User
from funds.rules.presets import Preset
from funds.rules.vocabulary import SCOPES_OF
from funds.services.credentials import verify_code
from instructions.models import Instruction
from instructions.rules.states import OPEN, State
from ledger.queries import balances
from portal.evidence.agreement import disagreements
from supervision.queries import registered_destinations
from tests.support.seeding import make_demo_folder, seed
from tests.support.world import at, codes

HOLDS = {
    *("past_cutoff", "suspected_duplicate", "unregistered_payee"),
    *("seal_check", "suspended", "revocation_pending"),
}


@pytest.fixture(autouse=True)
def _demo_folder(db, traveller, settings, tmp_path):
    make_demo_folder(settings, tmp_path)


@pytest.mark.parametrize(
    ("start", "holds"),
    [("2027-12-31T14:59", {*HOLDS, "insufficient_funds"}), ("2026-10-11T22:00", HOLDS)],
    ids=["the calendar's last day", "a Sunday night after National Day"],
)
def test_the_sample_data_keeps_every_promise(settings, start, holds):
    accounts = seed(settings, start)

    assert clock.now() == at(start)
    assert Event.objects.aggregate(last=Max("at"))["last"] < at(start)
    for chain in Chain.objects.all():
        stamps = list(chain.events.order_by("sequence").values_list("at", flat=True))
        assert stamps == sorted(stamps)
    instructions = Instruction.objects.all()
    # A worker takes a received instruction at once, so none stays in that state.
    assert {each.state for each in instructions} == set(State) - {State.RECEIVED}
    assert {code for each in instructions.filter(state=State.HELD) for code in codes(each)} == holds
    assert Notice.objects.filter(state="sent").count() == 1
    for fund in Fund.objects.filter(
        code__in=[accounts["funds"][p]["code"] for p in ("boc", "cmb")]
    ):
        assert standing.in_force(fund.pk, clock.now()).kinds == ["fee"]
    days = Day.objects.filter(account__fund__code="990011").order_by("date")
    assert (days.first().standing, days.last().standing) == ("reconciled", "breaks")
    assert sorted(
        Item.objects.filter(match=None, date__lte=days.last().date).values_list(
            "proposal", flat=True
        )
    ) == ["", "charge"]
    assert [each for fund in Fund.objects.all() for each in disagreements(fund)] == []
    assert_logins_work(accounts["users"])
    assert_funds_are_free_to_use(accounts["funds"])

    events = Event.objects.count()
    assert seed(settings, "2026-03-02T09:30") == accounts
    assert (clock.now(), Event.objects.count()) == (at(start), events)


def assert_logins_work(logins):
    for login in logins.values():
        user = User.objects.get(username=login["username"])
        assert user.check_password(login["password"])
        code = f"{totp(b32decode(login['totp_secret'])):06d}"
        assert verify_code(actor=user, code=code, purpose=actions.LOGGED_IN).user == user
        token = queries.token_with_secret(login["token"])
        assert (token.owner, tuple(token.granted)) == (user, SCOPES_OF[user.role])


def assert_funds_are_free_to_use(listed):
    assert set(listed) == set(Preset)
    for preset, entry in listed.items():
        fund = Fund.objects.get(code=entry["code"], manager__people__username="maker")
        assert fund.terms_version.preset == preset
        assert balances([fund])[fund.pk].available >= 50_000_000
        assert not fund.instructions.filter(state__in=OPEN).exists()
        assert not fund.notices.exclude(state="confirmed").exists()
        assert BankDetails(**entry["payee"]).destination in registered_destinations(fund)
        authority = Authorities([fund]).require(fund.pk, clock.now())
        assert authority.places(Decimal("10000000.00")) == ["maker", "checker"]
        assert authority.places(Decimal("10000000.01")) == ["maker", "checker", "approver"]
        assert [signer.limit for signer in authority.signers.values()] == [None] * 3


@pytest.mark.parametrize(
    ("start", "cause"),
    [
        ("1901-03-04T09:30", "calendar for 1901"),
        ("2027-12-31T23:00+00:00", "calendar for 2028"),
        ("0001-01-01T00:00+14:00", "not an ISO 8601 time"),
        ("next Tuesday", "not an ISO 8601 time"),
    ],
)
def test_an_unusable_start_is_refused_and_leaves_nothing(settings, start, cause):
    with pytest.raises(CommandError, match=cause):
        seed(settings, start)
    assert not Firm.objects.exists()
    assert [path.read_text() for path in settings.DATA_DIR.iterdir()] == ["0"]


def test_a_database_with_other_data_is_refused(world, settings):
    with pytest.raises(CommandError, match="not this demo's"):
        seed(settings)


def test_a_real_installation_is_never_seeded(settings):
    settings.DEMO = False
    with pytest.raises(CommandError, match="not a demo's folder"):
        call_command("seed_demo")

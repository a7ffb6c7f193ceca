"""A compiled query finds what the ORM finds, and refuses whatever would go stale."""

import pytest
from django.db import transaction
from django.db.models import F
from django.db.transaction import TransactionManagementError
from django.utils import timezone

from common import compiled as module
from common.compiled import compiled, compiled_per_person
from funds.models import ApiToken, Fund, TermsVersion
from funds.queries import funds_of, visible_funds
from funds.rules.vocabulary import Role


def versions(fund_ids, least):
    found = TermsVersion.objects.filter(fund__any=fund_ids, number__gte=least)
    return found.select_related("fund__manager").annotate(code=F("fund__code"))


def test_rows_come_as_the_orm_gives_them(world, django_assert_num_queries):
    (expected,) = versions([world.fund.pk], 1)
    with django_assert_num_queries(1):
        (found,) = compiled(versions)({world.fund.pk}, 1)
        assert found.fund.manager.name == expected.fund.manager.name
    assert (found.values, found.effective_at) == (expected.values, expected.effective_at)
    assert (found.code, found._state.adding) == (world.fund.code, False)


def test_it_is_built_once_and_read_afresh(world):
    builds = []

    @compiled
    def names(code):
        builds.append(code)
        return Fund.objects.filter(code=code).values_list("name")

    assert names(world.fund.code) == [(world.fund.name,)]
    Fund.objects.filter(pk=world.fund.pk).update(name="改名")
    assert names(world.fund.code) == [("改名",)]
    assert names("' OR 1=1 --%s") == []
    assert len(builds) == 1


def test_an_empty_collection_matches_nothing(world, fund_first):
    assert compiled(versions)([], 1) == []


def test_none_is_refused(db):
    with pytest.raises(TypeError, match="None"):
        compiled(versions)([1], None)


@pytest.mark.parametrize(
    ("build", "cause"),
    [
        (lambda: ApiToken.objects.filter(expires_at__gt=timezone.now()), "date or time"),
        (lambda: Fund.objects.filter(pk__gt=Fund.objects.count()), "What this reads"),
        (lambda: Fund.objects.prefetch_related("auditors"), "Only whole rows"),
        (lambda: Fund.objects.values("code"), "Only whole rows"),
    ],
)
def test_what_would_go_stale_or_be_dropped_is_refused(db, build, cause):
    with pytest.raises(TypeError, match=cause):
        compiled(build)()


def test_a_lock_needs_a_transaction_at_every_call(committing_db):
    locked = compiled(lambda: Fund.objects.select_for_update())
    with transaction.atomic():
        assert locked() == []
    with pytest.raises(TransactionManagementError):
        locked()


def test_each_person_keeps_to_their_own_funds(world, fund_first):
    people = [world.maker, world.other_maker, world.operator, world.auditor, world.admin]
    for person in people * 2:
        assert funds_of(person) == list(visible_funds(person))


def test_a_change_of_role_or_of_assignment_counts_at_once(world, fund_first):
    person = world.operator
    assert funds_of(person) == [world.fund]
    person.role = Role.AUDITOR
    assert funds_of(person) == []
    world.fund.auditors.add(person)
    assert funds_of(person) == [world.fund]


def test_only_so_many_people_are_kept(world, monkeypatch):
    monkeypatch.setattr(module, "MOST_PEOPLE_KEPT", 1)
    built_for = []
    funds = compiled_per_person(lambda actor: built_for.append(actor) or visible_funds(actor))
    for person in (world.operator, world.operator, world.maker, world.operator):
        funds(person)
    assert built_for == [world.operator, world.maker, world.operator]

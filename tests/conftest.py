import pytest
import time_machine
from django.db import connections
from django.test.utils import setup_databases, teardown_databases
from django.utils import translation

from audit.checking import key_ring
from funds.models import CalendarYear
from tests.support.database import empty_database
from tests.support.quick_schema import migrating_quickly
from tests.support.world import START, World, at


@pytest.fixture(autouse=True)
def _english():
    with translation.override("en"):
        yield


@pytest.fixture
def traveller():
    with time_machine.travel(at(START), tick=False) as traveller:
        yield traveller


@pytest.fixture
def world(db, traveller, monkeypatch):
    """Inside one transaction that is rolled back, so nothing reaches the broker."""
    monkeypatch.setattr("funds.services.work.SILENCE_LIMIT", "0")  # or it would time the whole test
    return World(traveller)


@pytest.fixture
def fund_first(world):
    """For tests that move the clock or add people before they first use `world.fund`."""
    return world.fund


@pytest.fixture
def committing_db(django_db_setup, django_db_blocker):
    """Use in place of `transactional_db`, whose TRUNCATE the triggers refuse."""
    with django_db_blocker.unblock():
        calendar_years = list(CalendarYear.objects.all())
        yield
        empty_database(calendar_years)
        connections.close_all()


@pytest.fixture
def committed_world(committing_db, traveller):
    """Visible to other connections, for races, workers and browsers."""
    return World(traveller)


@pytest.fixture(scope="session")
def django_db_setup(django_db_blocker, django_db_modify_db_settings, django_test_environment):
    """Replaces pytest-django's, which makes no database for tests that only use `committing_db`."""
    with django_db_blocker.unblock(), migrating_quickly():
        created = setup_databases(verbosity=0, interactive=False, serialized_aliases=set())
    yield
    with django_db_blocker.unblock():
        teardown_databases(created, verbosity=0)


@pytest.fixture
def ring(settings, tmp_path):
    """A data folder of the test's own, since what a host last signed outlives a rollback."""
    settings.DATA_DIR = tmp_path / "data"
    key_ring().create()
    return key_ring()

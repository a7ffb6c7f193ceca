"""DATABASE_URL and REDIS_URL, pointing at servers that these tests start for themselves."""

import shutil
import time

import psycopg
import pytest
import redis
from celery import Celery
from django.conf import settings
from kombu.exceptions import OperationalError

from portal.stack.folder import DataFolder
from portal.stack.postgres import Postgres
from portal.stack.valkey import Valkey
from tests.packaging.helpers import BROKER, child, refusal, serves
from tests.support.demo import running_demo, scratch_database
from tests.support.servers import supervised


@pytest.fixture(scope="module")
def outside(stopped_demo, tmp_path_factory):
    """Its database already holds the sample data of `stopped_demo`."""
    copy = shutil.copytree(stopped_demo.data_dir, tmp_path_factory.mktemp("servers") / "data")
    folder = DataFolder(copy)
    with supervised(folder) as supervisor:
        Postgres(folder, durable=False).start(supervisor)
        Valkey(folder).start(supervisor)
        yield folder


@pytest.fixture(scope="module")
def demo(outside, stopped_demo, tmp_path_factory, env):
    env = {**env, "DATABASE_URL": outside.database_url, "REDIS_URL": outside.broker_url}
    folder = tmp_path_factory.mktemp("external") / "demo"
    shutil.copytree(stopped_demo.data_dir, folder, ignore=shutil.ignore_patterns("postgres"))
    with running_demo(folder, env=env) as demo:
        yield demo


def test_servers_that_are_named_replace_the_embedded_ones(demo):
    assert serves(demo)
    assert child(demo, "postgres") is None
    assert child(demo, BROKER) is None


@pytest.mark.long
def test_demos_that_share_a_redis_keep_to_their_own_keys(demo, outside, seeded, env):
    with running_demo(seeded, env={**env, "REDIS_URL": outside.broker_url}) as other:
        assert child(other, "postgres") is not None
        with redis.Redis(unix_socket_path=str(outside.broker_socket)) as client:
            prefixes = {key.decode().partition(":")[0] + ":" for key in client.scan_iter()}
    assert len(prefixes) == 2
    assert prefixes == {DataFolder(each.data_dir).queue_prefix for each in (demo, other)}


def test_a_database_that_holds_other_data_is_refused_and_not_migrated(demo, outside, tmp_path, env):
    with psycopg.connect(outside.database_url, autocommit=True) as database:
        # As in an installation of an older version, a migration is now waiting to be applied.
        database.execute("DROP TABLE django_session")
        database.execute("DELETE FROM django_migrations WHERE app = 'sessions'")
        said = refusal(tmp_path, env={**env, "DATABASE_URL": outside.database_url})
        assert "already holds the data" in said
        assert database.execute("SELECT to_regclass('django_session')").fetchone() == (None,)


def test_a_demo_refuses_to_go_on_with_a_database_that_is_not_its_own(outside, seeded, env):
    with scratch_database(outside.database_url) as empty:
        assert "another database" in refusal(seeded, env={**env, "DATABASE_URL": empty})


def test_a_redis_that_cannot_be_reached_is_refused(seeded, tmp_path, env):
    url = f"unix://{tmp_path}/absent.sock"
    assert "Check REDIS_URL" in refusal(seeded, env={**env, "REDIS_URL": url})


def test_waking_a_worker_fails_at_once_while_the_broker_is_down(tmp_path):
    with Celery(set_as_current=False, fixups=[]) as app:
        app.conf.update(
            broker_url=DataFolder(tmp_path).broker_url,
            broker_transport_options=settings.CELERY_BROKER_TRANSPORT_OPTIONS,
            task_publish_retry_policy=settings.CELERY_TASK_PUBLISH_RETRY_POLICY,
        )
        began = time.monotonic()
        with pytest.raises(OperationalError):
            app.send_task("instructions.sweep")
    assert time.monotonic() - began < 1.5

"""Loading the sample data is most of a start, so all these tests together do it only twice."""

import shutil
import sys

import psycopg
import pytest
from django.contrib.auth import get_user_model

from portal.stack.folder import DataFolder
from tests.packaging.helpers import (
    SETUP,
    child,
    embedded_environment,
    kill,
    processes,
    refusal,
    run,
    serves,
)
from tests.support.demo import ROOT, launched_demo, running_demo, wait_until


@pytest.fixture(scope="session")
def env():
    """These tests are about the embedded servers, whatever the rest of the run uses."""
    return embedded_environment()


@pytest.fixture(scope="session")
def stopped_demo(tmp_path_factory, env):
    """Killed while creating its database, refused, killed while filling it, and then started."""
    folder = tmp_path_factory.mktemp("seeded")
    with launched_demo(folder, env=env) as demo:
        wait_until((folder / "postgres.new" / "PG_VERSION").exists)
        kill(processes(demo))
    said_of_1901 = refusal(folder, env=env, at="1901-03-04T09:30")
    with launched_demo(folder, env=env) as demo:
        wait_until(lambda: child(demo, SETUP))
        wait_until(lambda: is_seeding(folder))
        kill(processes(demo))
    with running_demo(folder, env=env) as demo:
        demo.served, demo.said_of_1901 = serves(demo), said_of_1901
    return demo


def is_seeding(data_dir):
    """Whether a transaction is open that has written to the table of users."""
    query = """
        SELECT FROM pg_locks JOIN pg_class ON pg_class.oid = relation
        WHERE relname = %s AND mode = 'RowExclusiveLock'
    """
    with psycopg.connect(DataFolder(data_dir).database_url) as connection:
        return connection.execute(query, [get_user_model()._meta.db_table]).rowcount > 0


@pytest.fixture
def seeded(stopped_demo, tmp_path):
    """A folder whose sample data is already loaded."""
    return shutil.copytree(stopped_demo.data_dir, tmp_path / "demo")


@pytest.fixture(scope="session")
def repository(tmp_path_factory):
    """The working tree as one commit, so that changes not yet committed are tested too."""
    copy = tmp_path_factory.mktemp("repository")
    run("git", "init", cwd=copy)
    git = ["git", "-c", "user.name=Test", "-c", "user.email=test@example.invalid"]
    run(*git, f"--work-tree={ROOT}", "add", "--all", cwd=copy)
    run(*git, "commit", "--no-gpg-sign", "--no-verify", "--message=Snapshot", cwd=copy)
    run(*git, "checkout", ".", cwd=copy)
    return copy


@pytest.fixture(scope="session")
def wheel(repository, tmp_path_factory):
    """`build` makes the sdist first and the wheel from that, which tests both."""
    dist = tmp_path_factory.mktemp("dist")
    run(sys.executable, "-m", "build", "--no-isolation", f"--outdir={dist}", cwd=repository)
    return next(dist.glob("*.whl"))

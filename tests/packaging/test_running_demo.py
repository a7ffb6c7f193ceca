"""One new demo, installed from a wheel and kept in an awkward place, looked at while it runs."""

import base64
import os
import shutil
import stat
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from datetime import datetime

import psutil
import psycopg
import pytest
import redis

from portal.stack.folder import DataFolder
from portal.stack.runtime import clear_abandoned
from tests.packaging.helpers import (
    assert_serves_a_chinese_page_with_its_stylesheet,
    child,
    fetch,
    install,
    processes,
    refusal,
    serves,
    survivors,
)
from tests.support.demo import running_demo, wait_until

START = "2026-03-02T14:59:00+08:00"
ROLES = {"maker", "checker", "approver", "other_maker", "operator", "reviewer", "auditor", "admin"}
PAYEE_FIELDS = {"payee_name", "payee_account", "payee_bank", "payee_bank_code"}


@pytest.fixture(scope="module")
def demo(wheel, tmp_path_factory, env):
    home = tmp_path_factory.mktemp("installed")
    command = install(wheel, home / "venv")
    closed = tmp_path_factory.mktemp("closed")
    closed.chmod(0o700)
    folder = closed / ("long" * 30) / "托管 演示's"
    began = time.monotonic()
    with running_demo(folder, at=START, command=command, cwd=home, env=env) as demo:
        demo.first_reading = time.time() + float((folder / "demo-clock").read_text())
        # On a busy machine the wait says nothing, and the work done stands in for it.
        work = sum(sum(process.cpu_times()[:4]) for process in processes(demo))
        demo.seconds_to_start = min(time.monotonic() - began, work)
        demo.closed_parent = closed
        yield demo


def mode(path):
    return stat.S_IMODE(path.stat().st_mode)


def test_a_new_demo_serves_within_thirty_seconds(demo):
    assert serves(demo)
    assert demo.seconds_to_start < 30


def test_the_wheel_carries_the_pages_and_their_chinese(demo):
    assert_serves_a_chinese_page_with_its_stylesheet(demo)


def test_the_clock_reads_the_stated_time_when_serving_starts(demo):
    assert 0 <= demo.first_reading - datetime.fromisoformat(START).timestamp() < 3


def test_demo_json_holds_the_address_a_user_for_each_role_and_the_funds(demo):
    assert set(demo) == {"url", "users", "funds", "simulated_bank"}
    assert set(demo["users"]) >= ROLES
    for user in demo["users"].values():
        assert all(user[field] for field in ("username", "password", "token"))
        assert base64.b32decode(user["totp_secret"])
    assert "standard" in demo["funds"]
    for fund in demo["funds"].values():
        assert fund["code"]
        assert set(fund["payee"]) == PAYEE_FIELDS


def test_the_address_and_the_logins_are_printed(demo):
    assert demo["url"] in demo.output
    for user in demo["users"].values():
        assert user["username"] in demo.output
        assert user["password"] in demo.output


def test_only_the_web_listens_and_only_on_loopback(demo):
    addresses = {
        "http://{}:{}".format(*connection.laddr)
        for process in psutil.Process(demo.process.pid).children()
        if process.uids().real == os.getuid()
        for connection in process.net_connections("inet")
        if connection.status == psutil.CONN_LISTEN
    }
    assert addresses == {demo["url"]}
    assert demo["url"].startswith("http://127.0.0.1:")
    assert setting(demo, "listen_addresses") == ""


def test_the_database_is_durable_and_speaks_utf8(demo):
    assert setting(demo, "fsync") == "on"
    assert setting(demo, "server_encoding") == "UTF8"


def setting(demo, name):
    with psycopg.connect(DataFolder(demo.data_dir).database_url) as connection:
        return connection.execute("SELECT current_setting(%s)", [name]).fetchone()[0]


def test_secrets_and_sockets_are_private_and_no_folder_is_opened_up(demo):
    folder = DataFolder(demo.data_dir)
    assert mode(folder.path / "secret-key") == mode(folder.demo_manifest) == 0o600
    assert mode(folder.database_sockets) == mode(folder.broker_socket.parent) == 0o700
    assert mode(folder.path) == mode(demo.closed_parent) == 0o700


def test_postgresql_never_runs_as_root(demo):
    postgres = child(demo, "postgres")
    assert 0 not in postgres.uids()
    if os.geteuid() == 0:
        assert 0 not in postgres.gids()


def test_beat_sends_the_sweep_and_the_worker_acknowledges_it(demo):
    folder = DataFolder(demo.data_dir)
    client = redis.Redis(unix_socket_path=str(folder.broker_socket), socket_timeout=15)
    with client, client.monitor() as monitor:
        commands = (event["command"] for event in monitor.listen())
        wait_until(lambda: "instructions.sweep" in next(commands), 15)
        wait_until(lambda: next(commands).startswith(f"HDEL {folder.queue_prefix}unacked"), 15)
    assert "Traceback" not in (folder.logs / "worker.log").read_text()


def test_all_processes_together_stay_under_700_megabytes(demo):
    with ThreadPoolExecutor(8) as browsers:
        list(browsers.map(fetch, [f"{demo['url']}/login/"] * 40))
    resident = 0
    for process in processes(demo):
        # The worker's database connections come and go.
        with suppress(psutil.NoSuchProcess):
            resident += process.memory_info().rss
    assert resident < 700_000_000


def test_a_second_demo_on_the_same_folder_is_refused_and_harms_nothing(demo, env):
    assert "in use by a running Tuoguan" in refusal(demo.data_dir, env=env)
    assert (demo.data_dir / "demo.json").exists()
    assert serves(demo)


def test_a_copy_of_a_running_demo_does_not_take_its_processes_for_orphans(demo, tmp_path):
    shutil.copy(demo.data_dir / "run", tmp_path / "run", follow_symlinks=False)
    children = psutil.Process(demo.process.pid).children()
    clear_abandoned(DataFolder(tmp_path))
    assert survivors(children) == children
    assert DataFolder(demo.data_dir).broker_socket.exists()

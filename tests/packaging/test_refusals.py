import socket
import subprocess
import sys

import pytest

from tests.packaging.helpers import refusal, tuoguan
from tests.support.demo import ROOT


@pytest.mark.parametrize(
    ("option", "cause"),
    [("--at=next Tuesday", "not an ISO 8601 time"), ("--port=70000", "not a port")],
)
def test_a_bad_option_is_refused_before_anything_is_created(tmp_path, option, cause):
    result = tuoguan("demo", f"--data={tmp_path / 'demo'}", option)
    assert result.returncode == 1
    assert cause in result.stderr
    assert list(tmp_path.iterdir()) == []


def test_a_start_in_a_year_with_no_calendar_is_refused(stopped_demo):
    assert "The calendar for 1901 has not been loaded" in stopped_demo.said_of_1901


def test_a_port_in_use_is_refused(tmp_path, env):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        port = taken.getsockname()[1]
        assert f"Port {port} cannot be used" in refusal(tmp_path, env=env, port=port)
    assert list(tmp_path.iterdir()) == []


def test_a_folder_that_holds_anything_else_is_refused_and_left_as_it_was(tmp_path, env):
    (tmp_path / "demo.json").write_text("mine")
    assert "not a demo's folder" in refusal(tmp_path, env=env)
    assert [path.read_text() for path in tmp_path.iterdir()] == ["mine"]


def test_a_file_is_refused_as_a_data_folder(tmp_path, env):
    (tmp_path / "file").touch()
    assert str(tmp_path / "file") in refusal(tmp_path / "file", env=env)


@pytest.mark.parametrize("role", ["web", "worker"])
def test_there_is_no_default_secret_key(tmp_path, role):
    result = tuoguan(role, TUOGUAN_DATA=str(tmp_path), TUOGUAN_SECRET_KEY="")
    assert result.returncode == 1
    assert "TUOGUAN_SECRET_KEY" in result.stderr


def test_migrate_says_so_when_there_is_no_database(tmp_path):
    result = tuoguan("migrate", TUOGUAN_DATA=str(tmp_path))
    assert result.returncode == 1
    assert "Check DATABASE_URL" in result.stderr


def test_neither_the_parser_nor_the_supervisor_loads_django():
    modules = "portal.cli, portal.stack.demo, portal.stack.serving"
    code = f"import sys, {modules}; print('django' in sys.modules)"
    assert subprocess.check_output([sys.executable, "-c", code], cwd=ROOT, text=True) == "False\n"

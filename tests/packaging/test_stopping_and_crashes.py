import json
import signal
import subprocess
from urllib.parse import urlsplit

import pytest

from portal.stack import orphans
from portal.stack.folder import DataFolder
from tests.packaging.helpers import (
    BROKER,
    SETUP,
    child,
    kill,
    processes,
    serves,
    serves_again,
    survivors,
)
from tests.support.demo import launched_demo, running_demo, wait_until


@pytest.mark.parametrize("stage", ["initdb", SETUP])
def test_sigint_in_the_middle_of_start_up_leaves_no_process(tmp_path, env, stage):
    with launched_demo(tmp_path, env=env) as demo:
        wait_until(lambda: child(demo, stage))
        everything = processes(demo)
        demo.process.send_signal(signal.SIGINT)
        assert demo.process.wait(30) == 0
        assert "Traceback" not in demo.output
    wait_until(lambda: not survivors(everything), 5)


def test_a_demo_outlives_each_kind_of_kill_with_its_data_clock_and_port(seeded, stopped_demo, env):
    clock = (seeded / "demo-clock").read_text()
    with running_demo(seeded, env=env) as first:
        orphaned = processes(first)
        first.process.kill()
    port = urlsplit(first["url"]).port

    with running_demo(seeded, env=env, port=port, at="2026-03-02T09:30") as second:
        assert survivors(orphaned) == []
        kill(processes(second))

    with running_demo(seeded, env=env, port=port) as third:
        assert serves(third)
        assert third["users"] == stopped_demo["users"]
        assert (seeded / "demo-clock").read_text() == clock
        assert_dead_children_are_restarted(third)
        assert_sigterm_leaves_nothing(third)


def assert_dead_children_are_restarted(demo):
    victims = {name: child(demo, name) for name in ("postgres", BROKER, "web")}
    kill(victims.values())
    wait_until(lambda: all(child(demo, n) not in (None, old) for n, old in victims.items()))
    wait_until(lambda: serves_again(demo), 30)


def assert_sigterm_leaves_nothing(demo):
    everything, runtime = processes(demo), DataFolder(demo.data_dir).runtime
    demo.process.send_signal(signal.SIGTERM)
    assert demo.process.wait(30) == 0
    assert survivors(everything) == []
    assert not runtime.exists()
    assert not (demo.data_dir / "demo.json").exists()


def test_a_demo_killed_while_it_creates_and_then_fills_its_database_still_starts(stopped_demo):
    assert stopped_demo.served


def test_a_child_that_keeps_dying_stops_the_stack_and_its_log_is_named(seeded, env):
    with launched_demo(seeded, env=env) as demo:
        postgres = wait_until(lambda: child(demo, "postgres"))

        def kill_the_broker_again():
            kill(filter(None, [child(demo, BROKER)]))
            return demo.process.poll() is not None

        wait_until(lambda: child(demo, "web"))
        wait_until(kill_the_broker_again)
        assert demo.process.returncode == 1
        assert "valkey keeps dying" in demo.output
        assert str(seeded / "logs" / "valkey.log") in demo.output
        assert survivors([postgres]) == []


@pytest.mark.parametrize(("same_birth", "stopped"), [(True, True), (False, False)])
def test_a_recorded_pid_is_stopped_only_if_it_is_the_same_process(tmp_path, same_birth, stopped):
    with subprocess.Popen(["sleep", "60"]) as sleeper:
        orphans.record(tmp_path, "sleeper", sleeper.pid, signal.SIGTERM)
        if not same_birth:
            record = tmp_path / "sleeper.process"
            record.write_text(json.dumps({**json.loads(record.read_text()), "born": 1.0}))
        orphans.stop_all(tmp_path)
        assert (sleeper.poll() is not None) == stopped
        sleeper.kill()

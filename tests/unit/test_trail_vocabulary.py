import json
import os
import re
import subprocess
import sys
from pathlib import Path

import pytest
from django.utils import translation

from audit.actions import ACTIONS, REFUSED
from audit.models import Event
from common import wording
from common.phrases import LABELLED_FIGURES, PHRASES

ROOT = Path(__file__).resolve().parents[2]
# Says what a new process learns only from modules that it does not load at start-up.
PROBE = """
import json, re, tomllib
from importlib import import_module
from pathlib import Path
import django
django.setup()
from audit.actions import ACTIONS
from common.phrases import LABELLED_FIGURES, PHRASES

def known():
    return {*ACTIONS, *PHRASES, *LABELLED_FIGURES}

at_start = known()
project = tomllib.loads(Path("pyproject.toml").read_text())
for app in project["tool"]["importlinter"]["root_packages"]:
    for path in Path(app).rglob("*.py"):
        if re.search(r"\\b(Action|Attempt|log|log_automatic|log_system)\\(", path.read_text()):
            import_module(".".join(path.with_suffix("").parts).removesuffix(".__init__"))
print(json.dumps({"late": sorted(known() - at_start), "actions": sorted(ACTIONS)}))
"""


def figures_for(text):
    def sample(name):
        if name in LABELLED_FIGURES:
            return next(iter(LABELLED_FIGURES[name])).value
        return "2026-11-16T09:30:00+08:00" if name.endswith("_at") else "12"

    return {name: sample(name) for name in re.findall(r"%\((\w+)\)", text)}


def test_a_process_that_has_only_started_knows_every_word_of_the_trail():
    environment = os.environ | {"DJANGO_SETTINGS_MODULE": "tests.settings"}
    probe = subprocess.run(
        [sys.executable, "-c", PROBE], cwd=ROOT, env=environment, capture_output=True, text=True
    )

    assert probe.returncode == 0, probe.stderr
    found = json.loads(probe.stdout)
    assert found["late"] == []
    assert {"instruction.held", "payee.removed", "notice.sent"} <= set(found["actions"])


@pytest.mark.parametrize("language", ["en", "zh-hans"])
def test_every_action_and_its_refusal_can_be_read(language):
    for code, action in ACTIONS.items():
        data = {**figures_for(action.detail), "attempt": code}
        event, refusal = Event(action=code, data=data), Event(action=REFUSED.code, data=data)
        with translation.override(language):
            lines = [event.title, refusal.title, *event.details]

        assert len(lines) == 2 + bool(action.detail), code
        assert all(line and "%(" not in line for line in lines), code
        assert bool(re.search("[\u4e00-\u9fff]", lines[0])) == (language == "zh-hans"), code


@pytest.mark.parametrize("language", ["en", "zh-hans"])
def test_every_stored_phrase_can_be_read(language):
    for key, phrase in PHRASES.items():
        with translation.override(language):
            assert "%(" not in wording.sentence(key, figures_for(phrase.text)), key

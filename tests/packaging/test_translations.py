import gettext

import pytest

from scripts import catalogue, translations

PAGE = """<p>
    {% translate "May" context "month" %}
  {% blocktranslate trimmed count n=2 %}one day{% plural %}{{ n }}
     days{% endblocktranslate %}
</p>"""


@pytest.fixture
def project(tmp_path, monkeypatch):
    """A project of one module, one migration and one page."""
    files = {
        "pyproject.toml": 'tool.hatch.build.targets.wheel.packages = ["app"]',
        "app/views.py": '_("Pay %(name)s")',
        "app/migrations/first.py": '_("Frozen")',
        "templates/page.html": PAGE,
    }
    for name, text in files.items():
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / name).write_text(text)
    monkeypatch.setattr(translations, "ROOT", tmp_path)
    monkeypatch.setattr(catalogue, "SOURCE", tmp_path / "django.po")
    catalogue.SOURCE.write_text(translations.HEADER + TRANSLATED, "utf-8")
    return tmp_path


TRANSLATED = """
msgctxt "month"
msgid "May"
msgstr "五月"

msgid "Pay %(name)s"
msgstr "付给%(name)s"

msgid "one day"
msgid_plural "%(n)s days"
msgstr[0] "%(n)s天"
"""


def problems():
    wanted = translations.extract_messages()
    return list(translations.problems(wanted, translations.read_catalogue()))


def update():
    translations.update(translations.extract_messages(), translations.read_catalogue())
    return catalogue.SOURCE.read_text("utf-8")


def test_a_complete_catalogue_passes_survives_an_update_and_compiles(project):
    assert update() == update()
    assert problems() == []
    catalogue.compile_to(project / "django.mo")
    with (project / "django.mo").open("rb") as file:
        chinese = gettext.GNUTranslations(file)
    assert chinese.pgettext("month", "May") == "五月"
    assert chinese.ngettext("one day", "%(n)s days", 3) == "%(n)s天"


@pytest.mark.parametrize(
    ("old", "new", "fault"),
    [
        ('msgctxt "month"\nmsgid "May"\nmsgstr "五月"', "", "missing"),
        ("五月", "", "empty"),
        ('msgctxt "month"', '#, fuzzy\nmsgctxt "month"', "fuzzy"),
        ("付给%(name)s", "付给%(payee)s", "placeholders differ"),
        ("付给%(name)s", "付给%(name)s 5%", "placeholders differ"),
        ('msgctxt "month"', 'msgid "Old"\nmsgstr "旧"\n\nmsgctxt "month"', "obsolete"),
    ],
)
def test_the_check_names_each_kind_of_fault(project, old, new, fault):
    catalogue.SOURCE.write_text(translations.HEADER + TRANSLATED.replace(old, new), "utf-8")
    [problem] = problems()
    assert fault in problem


def test_a_changed_text_loses_its_translation_rather_than_keep_a_near_one(project):
    (project / "app" / "views.py").write_text('_("Repay %(name)s")')
    assert "付给" not in update()
    assert problems() == ["app/views.py:1: empty: 'Repay %(name)s'"]

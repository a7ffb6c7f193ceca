from dataclasses import fields, replace
from datetime import time
from decimal import Decimal

import pytest
from django.utils import translation

from funds.rules.presets import PRESETS, Preset
from funds.rules.terms import Cutoff, Terms
from funds.rules.vocabulary import Kind
from funds.terms_wording import describe, differences

STANDARD = PRESETS[Preset.STANDARD]


def sentences(terms):
    return [sentence for group in describe(terms) for sentence in group.sentences]


def sentence_on(name, terms):
    (found,) = [each for each in sentences(terms) if name in each.names]
    return found


def test_every_term_is_put_into_a_sentence():
    names = {name for terms in PRESETS.values() for each in sentences(terms) for name in each.names}

    expected = {field.name for field in fields(Terms)} - {"portal_defaults"}
    assert {name.partition(".")[0] for name in names} == expected


@pytest.mark.parametrize("language", ["en", "zh-hans"])
@pytest.mark.parametrize("preset", Preset)
def test_exactly_the_portals_own_values_are_marked(preset, language):
    defaults = set(PRESETS[preset].portal_defaults)
    with translation.override(language):
        found = sentences(PRESETS[preset])

    assert not any("%(" in each.text for each in found)
    marked = [set(each.names) & defaults for each in found if each.is_default]
    assert all(marked)
    assert set().union(*marked) == defaults


def test_a_cut_off_counted_back_from_the_close_is_worked_out():
    assert sentence_on("same_day_cutoff", PRESETS[Preset.CITIC]).text == (
        "An instruction must be received by 15:00 (2 hours before transfers close at 17:00) "
        "on its payment date."
    )


def test_a_rate_is_never_rounded():
    terms = replace(STANDARD, custody_rate=Decimal("0.075"))

    assert "0.075%" in sentence_on("custody_rate", terms).text


def test_a_change_shows_only_the_sentences_that_it_touches():
    cutoffs = {Kind.IPO: Cutoff(time(9, 30)), Kind.FEE: Cutoff(time(11))}

    changes = differences(STANDARD, replace(STANDARD, kind_cutoffs=cutoffs))

    assert [tuple(each and each.text for each in pair) for pair in changes] == [
        (
            "Offline IPO payment: the cut-off is 10:00 on the payment date.",
            "Offline IPO payment: the cut-off is 09:30 on the payment date.",
        ),
        (None, "Fee: the cut-off is 11:00 on the payment date."),
        ("T+0 non-guaranteed settlement: the cut-off is 14:00 on the payment date.", None),
    ]

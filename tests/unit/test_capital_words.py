import re
from decimal import Decimal

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from common.capital_words import in_words, permitted_spellings, words_match
from tests.support.shared import shared_rows

DIGITS = "零壹贰叁肆伍陆柒捌玖"
FEN_IN = {"仟": 100_000, "佰": 10_000, "拾": 1000, "角": 10, "分": 1}

# Runs of zeros are where spellings go wrong, and uniform numbers hardly have any.
amounts = (
    st.text("00000123456789", min_size=1, max_size=14)
    | st.lists(st.sampled_from("0007"), min_size=1, max_size=14).map("".join)
).map(lambda digits: Decimal(max(int(digits), 1)).scaleb(-2))
thoroughly = settings(derandomize=True, max_examples=300, deadline=None, database=None)


def read(words):
    """Adds up places, which shares nothing with the way that they are spelled."""
    total = group = digit = 0
    for character in words.removesuffix("整"):
        if character in DIGITS:
            digit = DIGITS.index(character)
        elif character in FEN_IN:
            group, digit = group + digit * FEN_IN[character], 0
        else:
            total += (group + digit * 100) * {"亿": 10**8, "万": 10**4, "元": 1}[character]
            group = digit = 0
    return Decimal(total + group).scaleb(-2)


def test_every_listed_spelling_is_accepted_and_ours_is_among_them():
    rows = shared_rows("cases/amounts.csv")
    assert rows
    for row in rows:
        amount, spellings = Decimal(row["amount"]), row["permitted_words"].split("|")
        assert all(words_match(words, amount) for words in spellings), row
        assert in_words(amount) in spellings, row


@thoroughly
@given(amounts)
def test_every_permitted_spelling_reads_back_as_its_amount(amount):
    assert {read(words) for words in permitted_spellings(amount)} == {amount}
    assert not words_match(in_words(amount), amount + Decimal("0.01"))


@thoroughly
@given(amounts)
def test_words_have_one_zero_for_each_inner_run_of_zeros_and_end_properly(amount):
    words, digits = in_words(amount), str(int(amount * 100))

    assert words.count("零") == len(re.findall("0+", digits.rstrip("0")))
    assert not re.search(f"零[^{DIGITS[1:]}]|(?<![{DIGITS[1:]}])拾", words)
    assert re.search("(元整|角整|分)$", words)


@pytest.mark.parametrize(
    ("words", "amount", "matches"),
    [
        ("人民币 貳億陸萬圓正", "200060000", False),
        ("人民币 貳億零陸萬圓正", "200060000", True),
        ("壹佰元", "100", False),
        ("壹元伍角", "1.50", True),
        ("壹元零伍分整", "1.05", False),
        ("壹元伍分", "1.05", False),
        ("拾元整", "10", False),
        ("一百元整", "100", False),
        ("壹仟零零壹元整", "1001", False),
        ("", "1", False),
    ],
)
def test_typed_words_must_follow_the_peoples_bank_rule(words, amount, matches):
    assert words_match(words, Decimal(amount)) is matches

"""Amounts in capital words (大写金额), by the People's Bank of China's rule.

Typed words are never parsed. They are compared with the spellings that the figure permits.
"""

from decimal import Decimal
from itertools import product

_DIGITS = "零壹贰叁肆伍陆柒捌玖"
_PLACES = ("", "拾", "佰", "仟")
_GROUPS = {8: "亿", 4: "万"}
_FRACTIONS = {-1: "角", -2: "分"}
# 零 may be left out before the 仟 and 角 places, which follow the 万 and 元 places.
_ZERO_OPTIONAL_BEFORE = (3, -1)
_VARIANTS = str.maketrans("貳陸億萬圓圆正", "贰陆亿万元元整")


def in_words(amount: Decimal) -> str:
    """The fullest spelling, which leaves the least room to insert anything."""
    return "".join(options[0] for options in _parts(amount))


def permitted_spellings(amount: Decimal) -> set[str]:
    spellings = {"".join(parts) for parts in product(*_parts(amount))}
    if amount < 1:
        leads = ["零元零"] if amount < Decimal("0.1") else ["零元", "零元零"]
        spellings |= {lead + words for lead in leads for words in spellings}
    return spellings


def words_match(words: str, amount: Decimal) -> bool:
    typed = "".join(words.split()).removeprefix("人民币").translate(_VARIANTS)
    return typed in permitted_spellings(amount)


def _parts(amount: Decimal) -> list[tuple[str, ...]]:
    """The spelling as a run of parts, each with its alternatives, the preferred one first."""
    fen = int(amount * 100)
    parts: list[tuple[str, ...]] = []
    passed_zero = False
    for place in range(len(str(fen)) - 3, -3, -1):
        down_to_here = fen // 10 ** (place + 2)
        if digit := down_to_here % 10:
            if passed_zero:
                parts.append(("零", "") if place in _ZERO_OPTIONAL_BEFORE else ("零",))
            parts.append((_DIGITS[digit] + _FRACTIONS.get(place, _PLACES[place % 4]),))
        passed_zero = digit == 0
        if place in _GROUPS and down_to_here % 10_000:
            parts.append((_GROUPS[place],))
        if place == 0:
            parts.append(("元",))
    if fen % 100 == 0:
        parts.append(("整",))
    elif fen % 10 == 0:
        parts.append(("整", ""))
    return parts

"""Whether amounts are in 元 or 万元, and in which currency: from headers and unit lines."""

import re

from common.tables import refusals
from common.tables.sheets import quoted
from common.text import to_half_width

# Powers of ten.
POWERS = {"": 0, "千": 3, "万": 4, "萬": 4, "十万": 5, "百万": 6, "千万": 7, "亿": 8, "億": 8}
SCALE = "十万|百万|千万|千|万|萬|亿|億"
YUAN = "CNY"
CURRENCIES = {
    "人民币": YUAN, "rmb": YUAN, "美元": "USD", "港币": "HKD", "港元": "HKD", "欧元": "EUR",
    "日元": "JPY", "英镑": "GBP", "澳元": "AUD", "澳大利亚元": "AUD", "加元": "CAD",
    "加拿大元": "CAD", "新加坡元": "SGD", "瑞士法郎": "CHF", "澳门元": "MOP",
}  # fmt: skip
CURRENCIES |= {code.lower(): code for code in CURRENCIES.values()}

_CURRENCY = re.compile("|".join(n if n > "z" else rf"\b{n}\b" for n in CURRENCIES), re.ASCII)
_ENGLISH = {"10000": 4, "10k": 4, "wan": 4, "tenthousand": 4, "000": 3, "thousand": 3, "million": 6}
_FILLER = re.compile(r"单位|金额|小写|必填|币种|required|figures|units?|\bin\b|\bof\b|s\b|[\W_]")
_UNIT_LINE = re.compile(
    rf"(?:(?<![\u4e00-\u9fff])|金额|货币|计量)(?:单位 ?[:为]|\bunits? ?:) ?(?P<said>[^();]+)"
    rf"|(?:^|\(|单位 ?|以)(?:人民币)?(?P<bare>(?:{SCALE})元)(?:$|\)|为单位|计)"
)
_UNIT_WORD = re.compile(rf"({SCALE}).?元|^({SCALE})$|thousand|million|wan\b|10,?000|10k|^[分角]$")


def currency_in(text: str) -> str | None:
    match = _CURRENCY.search(to_half_width(text).lower())
    return CURRENCIES[match[0]] if match else None


def power_of(unit: str) -> int | None:
    """4 for "人民币万元"; None for a remark, such as "小写", that says nothing about scale."""
    text = _CURRENCY.sub(" ", unit.lower())
    whole = re.search("元|yuan", text)
    rest = _FILLER.sub("", re.sub("元|yuan", " ", text))
    if not rest:
        return 0 if whole else None
    if (power := (POWERS | _ENGLISH).get(rest)) is None:
        raise refusals.UNKNOWN_UNIT(value=quoted(unit))
    return power


def power_in_note(text: str) -> int | None:
    """The unit that a title or a note declares. 单位 can also introduce a firm's name."""
    for match in _UNIT_LINE.finditer(" ".join(to_half_width(text[:500]).lower().split())):
        if match["bare"]:
            return power_of(match["bare"])
        said = re.split(r" (?=\S+:)|,(?!\d)", match["said"])[0].strip()
        if _UNIT_WORD.search(said) or re.fullmatch("(人民币 ?)?元|yuan", said):
            return power_of(said)
    return None

import pytest

from common import wording
from portal.fund_pages.date_lists import parse_dates
from tests.support.refusals import refused


@pytest.mark.parametrize(
    "text",
    [
        "10-01~10-03",
        "2028-10-01 - 2028-10-03",
        "2028/10/1 to 2028/10/3",
        "10.1..10.3",
        "20281001\r\n\r\n20281002, 20281003",
        "10月1日（周日）至3日（周二）。",
        "２０２８年１０月１日、10月2日～10月3日；10-02",
    ],
)
def test_dates_are_read_as_people_write_them(text):
    assert sorted(map(str, parse_dates(text, 2028))) == ["2028-10-01", "2028-10-02", "2028-10-03"]


@pytest.mark.parametrize(
    ("item", "cause"),
    [
        ("国庆节", "is not a date"),
        ("10-01~", "is not a date"),
        ("3日", "is not a date"),
        ("10-01(closed)", "is not a date"),
        ("01/10/2028", "is not a date"),
        ("02-30", "does not exist"),
        ("13-01", "does not exist"),
        ("10-07~10-01", "must run forwards"),
        ("0001-01-01~9999-12-31", "at most 31 days"),
    ],
)
def test_a_bad_item_is_named_with_its_line_and_cause(item, cause):
    with refused("invalid_date") as caught:
        parse_dates(f"01-01\n05-01, {item}", 2028)

    message = wording.explain(caught.value)
    assert f"“{item}” on line 2" in message
    assert cause in message

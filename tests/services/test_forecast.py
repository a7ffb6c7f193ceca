from datetime import date
from decimal import Decimal

from funds.rules.vocabulary import Kind
from funds.services import calendars
from instructions.queries import forecast
from instructions.queries.forecast import Flow, forecasts
from ledger.services import accounts
from tests.support.world import TODAY

WEDNESDAY = date(2026, 11, 18)


def forecast_of(fund, **options):
    return forecasts([fund], **options)[fund.pk]


def balances(fund, **options):
    return [str(day.balance) for day in forecast_of(fund, **options).days[:4]]


def test_the_forecast_covers_ten_working_days(world):
    days = forecast_of(world.fund).days

    assert [day.date.day for day in days] == [16, 17, 18, 19, 20, 23, 24, 25, 26, 27]


def test_reserved_money_is_counted_once_and_later_payments_on_their_day(world):
    fund = world.add_fund(cash="100.00")
    world.paying("5", fund=fund)
    world.judged("10", fund=fund)
    world.judged("20", fund=fund, payment_date=WEDNESDAY)
    world.judged("40", fund=fund, payment_date=date(2026, 11, 30))
    world.draft("41", fund=fund)

    assert balances(fund) == ["85.00", "85.00", "65.00", "65.00"]
    assert forecast_of(fund).days[-1].balance == Decimal("65.00")
    assert forecast_of(fund).first_shortfall is None


def test_the_first_shortfall_has_its_day_and_amount(world):
    fund = world.add_fund(cash="100.00")
    world.judged("100", fund=fund)
    world.judged("0.01", fund=fund, payment_date=WEDNESDAY)

    day = forecast_of(fund).first_shortfall

    assert (day.date, day.shortfall, day.money_out) == (WEDNESDAY, Decimal("0.01"), Decimal("0.01"))


def test_the_custodians_view_leaves_out_what_is_still_being_signed(world):
    fund = world.add_fund(cash="100.00")
    world.submitted("30", fund=fund)

    assert balances(fund)[0] == "70.00"
    assert balances(fund, sent_only=True)[0] == "100.00"


def test_cash_in_one_account_does_not_hide_a_shortfall_in_another(world):
    fund = world.add_fund(cash="100.00")
    accounts.open_account(actor=world.admin, fund_code=fund.code, number="2", name="B", bank="B")
    world.judged("30", fund=fund, account="2")

    day = forecast_of(fund).first_shortfall

    assert (day.date, day.balance, day.shortfall) == (TODAY, 70, 30)


def test_what_is_about_to_expire_is_not_expected(world):
    fund = world.add_fund(cash="100.00")
    world.judged("130", fund=fund)
    world.move_to("2026-11-17 00:01")

    assert balances(fund)[0] == "100.00"


def test_a_payment_on_a_closed_day_counts_on_the_next_working_day(world):
    fund = world.add_fund(cash="100.00")
    world.judged("20", fund=fund, payment_date=WEDNESDAY)
    calendars.close_day(actor=world.admin, day=WEDNESDAY, exchanges_only=False, reason="Typhoon")

    assert [day.date.day for day in forecast_of(fund).days if day.flows] == [19]


def test_the_forecast_stops_where_the_calendar_does(world):
    fund = world.fund
    world.move_to("2027-12-30 10:00")
    assert len(forecast_of(fund).days) == 2

    world.move_to("2028-01-03 10:00")
    assert forecast_of(fund).days == []


def test_a_higher_app_adds_its_own_flows(world, monkeypatch):
    fund = world.add_fund(cash="100.00")
    receipt = Flow(fund_id=fund.pk, date=WEDNESDAY, amount=Decimal("7.00"), kind=Kind.OTHER)
    monkeypatch.setattr(forecast, "_sources", [])

    forecast.add_flow_source(lambda funds, today, last_date: [receipt])

    assert balances(fund) == ["100.00", "100.00", "107.00", "107.00"]


def test_more_funds_take_no_more_queries(world, monkeypatch, django_assert_num_queries):
    funds = [world.add_fund() for _ in range(3)]
    monkeypatch.setattr(forecast, "_sources", [])

    with django_assert_num_queries(4):
        assert len(forecasts(funds)) == 3

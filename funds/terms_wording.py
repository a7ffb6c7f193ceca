"""A fund's terms as plain sentences, in the reader's language."""

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date, time
from decimal import Decimal

from django.utils.translation import gettext as _
from django.utils.translation import ngettext

from common.wording import label, listed
from funds.rules.terms import Cutoff, Hours, PaperOriginal, Terms
from funds.rules.timing import cutoff_on
from funds.rules.vocabulary import Kind

# A sentence, then the names of the terms that it shows.
_Line = tuple[str, *tuple[str, ...]]
_ANY_DAY = date(2024, 1, 2)


@dataclass(frozen=True)
class Sentence:
    text: str
    names: tuple[str, ...]  # fields of `Terms`; one kind's cut-off is `kind_cutoffs.ipo`
    is_default: bool  # the agreement is silent, so a value here is the portal's own (†)


@dataclass(frozen=True)
class Group:
    title: str
    sentences: list[Sentence]


def describe(terms: Terms) -> list[Group]:
    """Every term that has an effect is in a sentence."""
    groups = [
        (_("Working days and hours"), _working_time),
        (_("When instructions must arrive"), _deadlines),
        (_("Cash and settlement"), _cash),
        (_("Notices and confirmation"), _notices),
        (_("Fees under the agreement"), _fees),
        (_("Supervision and records"), _supervision),
    ]
    return [
        Group(title, [_sentence(terms, *line) for line in lines(terms)]) for title, lines in groups
    ]


def differences(before: Terms, after: Terms) -> list[tuple[Sentence | None, Sentence | None]]:
    """Each sentence that changes, as it was and as it becomes. None where there is none."""
    old, new = (
        {each.names: each for group in describe(terms) for each in group.sentences}
        for terms in (before, after)
    )
    pairs = [(old.get(names), new.get(names)) for names in new | old]
    return [(was, becomes) for was, becomes in pairs if was != becomes]


def _sentence(terms: Terms, text: str, *names: str) -> Sentence:
    return Sentence(text, names, any(name in terms.portal_defaults for name in names))


def _working_time(terms: Terms) -> Iterator[_Line]:
    yield _("Working days are %(basis)s.") % {"basis": label(terms.calendar)}, "calendar"
    hours = listed(f"{_time(opens)}–{_time(closes)}" for opens, closes in terms.working_hours)
    yield _("Working hours are %(hours)s, Beijing time.") % {"hours": hours}, "working_hours"


def _deadlines(terms: Terms) -> Iterator[_Line]:
    text = _("An instruction must be received by %(time)s on its payment date.")
    yield text % {"time": _cutoff(terms.same_day_cutoff)}, "same_day_cutoff"
    yield _lead(terms), "lead_hours", "lead_counted_in"
    for kind in Kind:
        if cutoff := terms.kind_cutoffs.get(kind):
            text = _("%(kind)s: the cut-off is %(time)s on the payment date.")
            yield text % {"kind": label(kind), "time": _cutoff(cutoff)}, f"kind_cutoffs.{kind}"
    if kinds := listed(label(kind) for kind in Kind if kind in terms.due_the_day_before):
        text = _("These should arrive by %(time)s on the previous working day: %(kinds)s.")
        yield text % {"time": _time(terms.close), "kinds": kinds}, "due_the_day_before"
    else:
        yield _("No kind of payment is due the day before."), "due_the_day_before"
    if terms.reject_past_cutoff:
        yield _("An instruction received after its cut-off is rejected."), "reject_past_cutoff"
    else:
        text = _(
            "An instruction received after its cut-off is held, until the custodian "
            "takes it on as best effort or rejects it."
        )
        yield text, "reject_past_cutoff"


def _lead(terms: Terms) -> str:
    hours = terms.lead_hours
    if not hours:
        return _("An instruction that states an arrival time needs no lead before it.")
    if terms.lead_counted_in is Hours.WORKING:
        text = ngettext(
            "An instruction must be received %(hours)s working hour before its arrival time.",
            "An instruction must be received %(hours)s working hours before its arrival time.",
            hours,
        )
    else:
        text = ngettext(
            "An instruction must be received %(hours)s clock hour before its arrival time.",
            "An instruction must be received %(hours)s clock hours before its arrival time.",
            hours,
        )
    return text % {"hours": hours}


def _cash(terms: Terms) -> Iterator[_Line]:
    text = _("An instruction that was short of funds is deemed received %(cure)s.")
    yield text % {"cure": label(terms.cure)}, "cure"
    if terms.ipo_paid_last:
        yield _("IPO payments are funded after the day's other payments."), "ipo_paid_last"
    else:
        yield _("IPO payments are funded in their turn, like any other."), "ipo_paid_last"
    text = _("A net redemption is paid by %(time)s.")
    yield text % {"time": _time(terms.net_redemption_paid_by)}, "net_redemption_paid_by"
    text = _("A net subscription is received by %(time)s.")
    yield text % {"time": _time(terms.net_subscription_received_by)}, "net_subscription_received_by"
    yield from _registrar(terms)
    text = _("Exchange settlement must be funded by %(time)s on T+1.")
    yield text % {"time": _time(terms.exchange_funded_by)}, "exchange_funded_by"
    if target := terms.exchange_funding_target:
        text = _("The target for funding exchange settlement is %(time)s.")
        yield text % {"time": _time(target)}, "exchange_funding_target"


def _registrar(terms: Terms) -> Iterator[_Line]:
    text = _("The registrar's figures for a day are due by %(time)s on the next working day.")
    yield text % {"time": _time(terms.registrar_figures_due_by)}, "registrar_figures_due_by"
    lags = {
        "direct_subscription_days": _("Direct subscriptions settle on T+%(days)s."),
        "agency_subscription_days": _("Agency subscriptions settle on T+%(days)s."),
        "redemption_days": _("Redemptions and their fees settle on T+%(days)s."),
        "switch_days": _("Switches and their fees settle on T+%(days)s."),
    }
    for name, text in lags.items():
        yield text % {"days": getattr(terms, name)}, name
    if terms.dividend_keeps_par:
        yield _("A dividend may not take the unit value below par."), "dividend_keeps_par"
    else:
        yield _("A dividend may take the unit value below par."), "dividend_keeps_par"


def _notices(terms: Terms) -> Iterator[_Line]:
    text = _("An authorization notice takes effect %(effect)s.")
    yield text % {"effect": label(terms.notice_effect)}, "notice_effect"
    if days := terms.notice_advance_days:
        text = _("A change of notice is sent at least %(days)s ahead.")
        yield text % {"days": _working_days(days)}, "notice_advance_days"
    else:
        yield _("A change of notice has no advance period."), "notice_advance_days"
    text = _("The paper original %(rule)s.")
    yield text % {"rule": label(terms.paper_original)}, "paper_original"
    if terms.paper_original in (PaperOriginal.ALWAYS, PaperOriginal.CHANGES):
        text = _("The paper original is due within %(days)s.")
        yield text % {"days": _working_days(terms.paper_original_days)}, "paper_original_days"
    if terms.portal_signing_is_callback:
        text = _("Signing in the portal counts as the call-back. Paper always needs a call.")
    else:
        text = _("The custodian calls the manager back on every instruction.")
    yield text, "portal_signing_is_callback"


def _fees(terms: Terms) -> Iterator[_Line]:
    if terms.management_rate is None:
        yield _("No management fee rate is set."), "management_rate"
    else:
        text = _("The management fee is %(rate)s of net assets a year.")
        yield text % {"rate": _percent(terms.management_rate)}, "management_rate"
    if terms.custody_rate is None:
        yield _("No custody fee rate is set."), "custody_rate"
    else:
        text = _("The custody fee is %(rate)s of net assets a year.")
        yield text % {"rate": _percent(terms.custody_rate)}, "custody_rate"
    if rates := listed(
        _("class %(name)s %(rate)s") % {"name": name, "rate": _percent(rate)}
        for name, rate in sorted(terms.sales_service_rates.items())
    ):
        text = _("The sales service fee a year, on each class's own net assets: %(rates)s.")
        yield text % {"rates": rates}, "sales_service_rates"
    else:
        yield _("No sales service fee rate is set."), "sales_service_rates"
    text = _("A month's fees are paid within the first %(days)s of the next.")
    yield text % {"days": _working_days(terms.fee_payment_days)}, "fee_payment_days"
    text = _("Fee instructions come from %(source)s.")
    yield text % {"source": label(terms.fee_source)}, "fee_source"
    if terms.inception_date:
        text = _("The fund is first valued on %(date)s, and fees accrue from the next day.")
        yield text % {"date": terms.inception_date.isoformat()}, "inception_date"
    else:
        yield (
            _("No first valuation date is set, so fees accrue for whole months."),
            "inception_date",
        )
    if terms.money_style:
        text = _("It is a money-style fund, with income per 10,000 units and a seven-day yield.")
    else:
        text = _("The fund publishes a unit value for each share class.")
    yield text, "money_style"


def _supervision(terms: Terms) -> Iterator[_Line]:
    capped = {
        "fixed_term_deposit_cap": _("Fixed-term deposits in all"),
        "licensed_bank_cap": _("Deposits at one bank with a custody licence"),
        "unlicensed_bank_cap": _("Deposits at one bank without a custody licence"),
    }
    for name, deposits in capped.items():
        if (cap := getattr(terms, name)) is None:
            yield _("%(deposits)s have no cap.") % {"deposits": deposits}, name
        else:
            text = _("%(deposits)s may not exceed %(cap)s of net assets.")
            yield text % {"deposits": deposits, "cap": _percent(cap)}, name
    if terms.certificates_in_bank_cap:
        text = _("A bank's certificates of deposit count toward the cap at that bank.")
    else:
        text = _("Certificates of deposit are outside the caps.")
    yield text, "certificates_in_bank_cap"
    text = _("An interbank counterparty off its list %(effect)s.")
    yield text % {"effect": label(terms.counterparty_off_list)}, "counterparty_off_list"
    text = _("A deposit bank off its list %(effect)s.")
    yield text % {"effect": label(terms.deposit_bank_off_list)}, "deposit_bank_off_list"
    text = _("What a correction notice names is corrected within %(days)s.")
    yield text % {"days": _working_days(terms.correction_days)}, "correction_days"
    years = terms.retention_years
    text = ngettext(
        "Records are kept for at least %(years)s year.",
        "Records are kept for at least %(years)s years.",
        years,
    )
    yield text % {"years": years}, "retention_years"


def _time(value: time) -> str:
    return value.isoformat("minutes")


def _cutoff(cutoff: Cutoff) -> str:
    if not cutoff.hours_before:
        return _time(cutoff.at)
    text = ngettext(
        "%(time)s (%(hours)s hour before transfers close at %(close)s)",
        "%(time)s (%(hours)s hours before transfers close at %(close)s)",
        cutoff.hours_before,
    )
    last = _time(cutoff_on(_ANY_DAY, cutoff).time())
    return text % {"time": last, "hours": cutoff.hours_before, "close": _time(cutoff.at)}


def _working_days(days: int) -> str:
    return ngettext("%(days)s working day", "%(days)s working days", days) % {"days": days}


def _percent(value: Decimal) -> str:
    """At least two decimals, and all that the agreement states."""
    return f"{value:.2f}%" if value == round(value, 2) else f"{value.normalize():f}%"

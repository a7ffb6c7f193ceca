from funds.models.calendars import CalendarYear
from funds.models.funds import Fund, ReviewRequest, TermsVersion
from funds.models.people import ApiToken, Firm, User

__all__ = ["ApiToken", "CalendarYear", "Firm", "Fund", "ReviewRequest", "TermsVersion", "User"]

"""What can be wrong with a file, with a table's shape, and with a cell."""

from common.phrases import translatable as _
from common.refusals import bad_input

TOO_LARGE = bad_input("file_too_large/data", _("A file may be at most %(limit)s MB. Split it."))
TOO_LARGE_UNPACKED = bad_input(
    "file_too_large/unpacked", _("A workbook may unpack to at most %(limit)s MB. Split it.")
)
TOO_MANY_ROWS = bad_input(
    "file_too_large/rows", _("A file may have at most %(limit)s rows. Split it.")
)
TOO_MANY_CELLS = bad_input(
    "file_too_large/cells",
    _(
        "The file has far more columns or cells than a table needs. "
        "Copy the table alone into a new file."
    ),
)
EMPTY = bad_input("file_empty", _("The file holds no rows to read."))
NOT_A_TABLE = bad_input(
    "file_type/table",
    _("Whatever its name says, this file is not xlsx, xls or CSV. Save it again as xlsx."),
)
DAMAGED = bad_input(
    "file_broken/workbook",
    _("The workbook is damaged, oversized or protected by a password. Save it again as xlsx."),
)
UNKNOWN_ENCODING = bad_input(
    "file_encoding",
    _("Line %(line)s is damaged, or is not UTF-8, GB18030 or UTF-16 text. Save it as UTF-8."),
)
OPEN_QUOTE = bad_input(
    "file_broken/quote",
    _("Row %(row)s opens a quotation mark that runs on into other rows, or is far too long."),
)

NO_HEADER = bad_input(
    "missing_columns/all", _("No header row was found. It must name these columns: %(columns)s.")
)
MISSING_COLUMNS = bad_input("missing_columns", _("The header lacks these columns: %(columns)s."))
REPEATED_COLUMN = bad_input(
    "repeated_column", _("This column means the same as “%(other)s”. Keep only one of them.")
)
UNKNOWN_UNIT = bad_input(
    "unit_unclear", _("“%(value)s” does not name a unit that can be read. Use 元 or 万元.")
)
UNITS_DISAGREE = bad_input(
    "unit_unclear/conflict", _("Different units are given for the same amounts. Keep only one.")
)
NOT_YUAN = bad_input(
    "wrong_currency/file", _("Only renminbi can be used here, but the file says “%(value)s”.")
)
EXTRA_CELLS = bad_input(
    "extra_cells",
    _(
        "The row has more cells than the header. "
        "Put quotation marks around any amount or text that contains a comma."
    ),
)
OUTSIDE_TABLE = bad_input(
    "row_outside_table", _("This looks like a row of the table, but has no header above it.")
)
HIDDEN_ROW = bad_input(
    "row_hidden", _("This row, or its sheet, is hidden or filtered out. Show it or delete it.")
)
TOTAL_DISAGREES = bad_input(
    "total_disagrees", _("The total says %(value)s, but the rows add up to %(sum_amount)s.")
)
COUNT_DISAGREES = bad_input(
    "total_disagrees/count", _("The total counts %(value)s rows, but there are %(count)s.")
)

ERROR_CELL = bad_input(
    "error_cell", _("The cell holds the error %(value)s. Correct the formula, or type the value.")
)
NO_RESULT = bad_input(
    "error_cell/formula",
    _("The formula has no saved result. Open the file in Excel or WPS and save it again."),
)
GARBLED = bad_input(
    "garbled_text", _("“%(value)s” lost characters when it was saved. Type it again.")
)
DIGITS_LOST = bad_input(
    "digits_lost",
    _(
        "Excel stored this as the number %(value)s, and has rounded its digits. "
        "Format the column as text, then type it again."
    ),
)
NOT_A_CODE = bad_input(
    "invalid_code/cell", _("“%(value)s” is not an account or a code. Type it again as text.")
)
NOT_A_NUMBER = bad_input(
    "invalid_amount/cell",
    _("“%(value)s” cannot be read as a number. Write it like 1250000.00 or 1,250,000.00."),
)
TOO_MANY_DECIMALS = bad_input(
    "invalid_amount/places",
    _("%(value)s has more than %(places)s decimal places. It is never rounded for you."),
)
NOT_A_DATE = bad_input(
    "invalid_date/cell", _("“%(value)s” is not a date. Write it like 2027-01-04.")
)
AMBIGUOUS_DATE = bad_input(
    "ambiguous_date",
    _("The date “%(value)s” is ambiguous. Write the full year first, like 2027-01-04."),
)
DATE_WITH_TIME = bad_input(
    "invalid_date/time", _("“%(value)s” includes a time of day. This column takes the date alone.")
)
NOT_A_TIME = bad_input(
    "invalid_time/cell", _("“%(value)s” is not a time of day. Write it like 14:30.")
)
NOT_A_CHOICE = bad_input("invalid_choice/cell", _("“%(value)s” is none of: %(choices)s."))

# Cautions, which do not stop a file.
COLUMN_NOT_READ = bad_input("not_read/column", _("This column is not read."))
COLUMN_READ_AS = bad_input("read_as", _("This column is read as “%(other)s”."))
SHEET_NOT_READ = bad_input(
    "not_read/sheet", _("Sheet “%(name)s” has no header that fits, and is not read.")
)
ROW_NOT_READ = bad_input(
    "not_read/row", _("This row was taken as a title or a note, and is not read: %(value)s")
)
MAYBE_DIGITS_LOST = bad_input(
    "digits_doubtful",
    _("Excel may have dropped leading zeros or rounded the end of %(value)s. Check every digit."),
)

# Where a problem lies.
AT_CELL = bad_input("unreadable/cell", _("Row %(row)s, column “%(column)s”: %(cause)s"))
AT_ROW = bad_input("unreadable/row", _("Row %(row)s: %(cause)s"))
ON_SHEET = bad_input("unreadable/sheet", _("Sheet “%(name)s”. %(cause)s"))

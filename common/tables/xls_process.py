"""Run by `xls`: turns a workbook on standard input into one JSON line for each sheet and row."""

import io
import json
import resource
import sys
from contextlib import suppress
from datetime import date, time

from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

LARGEST_MEMORY = 400 << 20
LARGEST_OUTPUT = 100 << 20


def encode(value: object) -> object:
    if isinstance(value, date):
        return {"date": value.isoformat()}
    return {"time": value.isoformat()} if isinstance(value, time) else str(value)


def main() -> None:
    resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
    with suppress(ValueError):  # macOS does not take this limit
        resource.setrlimit(resource.RLIMIT_AS, (LARGEST_MEMORY, LARGEST_MEMORY))
    workbook = CalamineWorkbook.from_filelike(io.BytesIO(sys.stdin.buffer.read()))
    written = 0
    for sheet in workbook.sheets_metadata:
        if sheet.typ != SheetTypeEnum.WorkSheet:
            continue
        print(json.dumps({"name": sheet.name, "hidden": sheet.visible != SheetVisibleEnum.Visible}))
        rows = workbook.get_sheet_by_name(sheet.name).to_python(skip_empty_area=False)
        for number, row in enumerate(rows, start=1):
            while row and row[-1] == "":
                row.pop()
            written += sys.stdout.write(json.dumps([number, *row], default=encode) + "\n")
            if written > LARGEST_OUTPUT:
                sys.exit(1)


if __name__ == "__main__":
    main()

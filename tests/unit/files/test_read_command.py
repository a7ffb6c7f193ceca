import json
import subprocess
import sys

from tests.unit.files.samples import HEADER, MT940, ROW, as_csv, records, row


def read(what, content, folder):
    """With no environment, so with no database and no data folder."""
    (folder / "upload").write_bytes(content)
    command = [sys.executable, "-m", "portal", "read", what, folder / "upload"]
    return subprocess.run(command, capture_output=True, encoding="utf-8", env={}, check=False)


def test_instructions_are_printed_with_the_apis_field_names(tmp_path):
    done = read("instructions", content := as_csv([HEADER, ROW]), tmp_path)
    assert (done.returncode, done.stderr, json.loads(done.stdout)) == (0, "", records(content))


def test_a_refusal_names_every_row_column_and_cause_and_prints_nothing(tmp_path):
    done = read(
        "instructions", as_csv([HEADER, row(金额="1.005"), row(收款账号="2E+17")]), tmp_path
    )
    assert (done.returncode, done.stdout) == (1, "")
    assert "Row 2, column “金额”: 1.005 has more than 2 decimal places" in done.stderr
    assert "Row 3, column “收款账号”: Excel stored" in done.stderr


def test_a_statement_that_does_not_add_up_is_printed_and_says_so(tmp_path):
    done = read("statement", MT940.replace(b"619,50", b"619,51"), tmp_path)
    (printed,) = json.loads(done.stdout)
    assert (done.returncode, printed["closing"], printed["balanced"]) == (0, "619.51", False)
    assert printed["entries"][0]["amount"] == "-400.50"
    assert "does not add up" in done.stderr

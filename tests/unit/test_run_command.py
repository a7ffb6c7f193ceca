"""Which tests `./run test` hands to pytest."""

from scripts import ROOT
from scripts.run import DEPLOYMENT_TESTS, IN_PARALLEL, pytest_arguments


def test_ci_runs_what_the_plain_command_leaves_out():
    plain = pytest_arguments([])
    left_out = [each.removeprefix("--ignore=") for each in plain if each.startswith("--ignore=")]

    assert pytest_arguments(["--deployment", "-q"]) == [*IN_PARALLEL, *left_out, "-q"]
    assert all((ROOT / folder).is_dir() for folder in left_out)
    assert {"./run test", "./run test --deployment"} <= set(
        (ROOT / ".ci" / "run").read_text().splitlines()
    )


def test_the_long_run_leaves_nothing_out():
    assert pytest_arguments(["--long"]) == [*IN_PARALLEL, "--long"]


def test_a_folder_that_is_named_runs_as_given():
    assert pytest_arguments([DEPLOYMENT_TESTS[0], "-x"]) == [DEPLOYMENT_TESTS[0], "-x"]

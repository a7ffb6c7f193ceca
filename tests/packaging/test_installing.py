"""The product as a package, away from the checkout. `test_running_demo` runs the wheel."""

import tomllib
import zipfile

from packaging.requirements import Requirement
from packaging.utils import canonicalize_name

from tests.packaging.helpers import assert_serves_a_chinese_page_with_its_stylesheet, install
from tests.support.demo import ROOT, running_demo


def test_an_install_from_a_git_url_runs_the_demo(repository, seeded, tmp_path, env):
    command = install(f"git+{repository.as_uri()}", tmp_path / "venv")
    with running_demo(seeded, command=command, cwd=tmp_path, env=env) as demo:
        assert_serves_a_chinese_page_with_its_stylesheet(demo)


def test_the_wheel_holds_every_package_of_the_product_and_nothing_else(wheel, repository):
    packages = {path.parent.name for path in repository.glob("*/__init__.py")}
    with zipfile.ZipFile(wheel) as archive:
        shipped = {name.partition("/")[0] for name in archive.namelist() if "dist-info" not in name}
    assert shipped == packages - {"benchmarks", "scripts", "tests"}


def pins(group):
    lines = (ROOT / "requirements" / f"{group}.txt").read_text().splitlines()
    requirements = [Requirement(line) for line in lines if not line.startswith("#")]
    return {each.name: str(each.specifier).removeprefix("==") for each in requirements}


def test_the_pins_satisfy_the_declared_dependencies():
    project = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]
    declared = {"runtime": project["dependencies"], "dev": project["optional-dependencies"]["dev"]}
    for group, lines in declared.items():
        for wanted in map(Requirement, lines):
            assert pins(group)[canonicalize_name(wanted.name)] in wanted.specifier
    assert pins("runtime").items() <= pins("dev").items()

"""The product as a package, away from the checkout.

Each installation borrows its dependencies from the running environment, so no network is needed.
"""

import re
import subprocess
import sys
import sysconfig
import tomllib
import venv
import zipfile
from pathlib import Path
from urllib.parse import urljoin

import pytest
from packaging.requirements import Requirement
from packaging.utils import canonicalize_name

from tests.packaging.helpers import fetch
from tests.support.demo import ROOT, clean_environment, running_demo


def run(*command, cwd):
    result = subprocess.run(
        command, cwd=cwd, env=clean_environment(), capture_output=True, text=True
    )
    assert result.returncode == 0, result.stdout + result.stderr
    return result.stdout


@pytest.fixture(scope="module")
def repository(tmp_path_factory):
    """The working tree as one commit, so that changes not yet committed are tested too."""
    copy = tmp_path_factory.mktemp("repository")
    run("git", "init", cwd=copy)
    git = ["git", "-c", "user.name=Test", "-c", "user.email=test@example.invalid"]
    run(*git, f"--work-tree={ROOT}", "add", "--all", cwd=copy)
    run(*git, "commit", "--no-gpg-sign", "--no-verify", "--message=Snapshot", cwd=copy)
    run(*git, "checkout", ".", cwd=copy)
    return copy


@pytest.fixture(scope="module")
def wheel(repository, tmp_path_factory):
    """`build` makes the sdist first and the wheel from that, which tests both."""
    dist = tmp_path_factory.mktemp("dist")
    run(sys.executable, "-m", "build", "--no-isolation", f"--outdir={dist}", cwd=repository)
    return next(dist.glob("*.whl"))


def install(source, home):
    venv.create(home, symlinks=True)
    site_packages = Path(sysconfig.get_path("purelib", "venv", {"base": home}))
    (site_packages / "borrowed.pth").write_text(sysconfig.get_path("purelib"))
    offline = ["--no-index", "--no-deps", "--no-build-isolation", "--ignore-installed"]
    run(home / "bin" / "python", "-m", "pip", "install", *offline, source, cwd=home)
    return [home / "bin" / "tuoguan"]


def assert_serves_a_chinese_page_with_its_stylesheet(demo):
    page = fetch(f"{demo['url']}/login/")
    assert "登录" in page
    link = re.search(r'<link[^>]*rel="stylesheet"[^>]*>', page)[0]
    assert "{" in fetch(urljoin(demo["url"], re.search(r'href="([^"]+)"', link)[1]))


def test_a_wheel_runs_a_new_demo(wheel, tmp_path, env):
    command = install(wheel, tmp_path / "venv")
    with running_demo(tmp_path / "demo", command=command, cwd=tmp_path, env=env) as demo:
        assert_serves_a_chinese_page_with_its_stylesheet(demo)


def test_an_install_from_a_git_url_runs_the_demo(repository, seeded, tmp_path, env):
    command = install(f"git+{repository.as_uri()}", tmp_path / "venv")
    with running_demo(seeded, command=command, cwd=tmp_path, env=env) as demo:
        assert_serves_a_chinese_page_with_its_stylesheet(demo)


def test_the_wheel_holds_every_package_of_the_product_and_nothing_else(wheel, repository):
    packages = {path.parent.name for path in repository.glob("*/__init__.py")}
    with zipfile.ZipFile(wheel) as archive:
        shipped = {name.partition("/")[0] for name in archive.namelist() if "dist-info" not in name}
    assert shipped == packages - {"scripts", "tests"}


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

import shutil

import pytest

from tests.packaging.helpers import embedded_environment
from tests.support.demo import running_demo


@pytest.fixture(scope="session")
def env():
    """These tests are about the embedded servers, whatever the rest of the run uses."""
    return embedded_environment()


@pytest.fixture(scope="session")
def stopped_demo(tmp_path_factory, env):
    with running_demo(tmp_path_factory.mktemp("seeded"), env=env) as demo:
        pass
    return demo


@pytest.fixture
def seeded(stopped_demo, tmp_path):
    """A folder whose sample data is already loaded, which saves most of a start."""
    return shutil.copytree(stopped_demo.data_dir, tmp_path / "demo")

"""The real Lean checker, built in the checkout, where lake redoes only what has changed."""

import os
import shutil

import pytest

from certroute.verified import building


@pytest.fixture(scope="session")
def program():
    if not shutil.which("lake"):
        (pytest.fail if os.environ.get("CI") == "true" else pytest.skip)("lake is not on the PATH")
    return building.compiled(building.project())


@pytest.fixture(scope="session")
def _users_cache(program, tmp_path_factory):
    """Build as a user does. Lake is handed the checkout's results, and reuses those that fit."""
    compiled = building.compiled

    def with_a_head_start(folder):
        shutil.copytree(building.project() / ".lake", folder / ".lake")
        return compiled(folder)

    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("XDG_CACHE_HOME", str(tmp_path_factory.mktemp("cache")))
        patch.setattr(building, "compiled", with_a_head_start)
        building.built()
        yield

"""The pytest plugin: two Hypothesis profiles, and nothing at all until one is asked for."""

from typing import Any

import pytest

PROFILES: dict[str, dict[str, Any]] = {
    "ci": {"max_examples": 200, "derandomize": True, "database": None},
    "campaign": {"max_examples": 20_000, "derandomize": False},
}


def pytest_addoption(parser: pytest.Parser) -> None:
    parser.getgroup("certroute").addoption(
        "--certroute-profile",
        choices=list(PROFILES),
        help="Hypothesis settings for solver tests: ci (200 fixed examples) or campaign (20,000).",
    )


@pytest.hookimpl(tryfirst=True)  # before Hypothesis's own plugin looks for the profile
def pytest_configure(config: pytest.Config) -> None:
    if name := config.getoption("certroute_profile"):
        if config.getoption("--hypothesis-profile", None):
            raise pytest.UsageError("give --certroute-profile or --hypothesis-profile, not both")
        _register(f"certroute-{name}", name).load_profile(f"certroute-{name}")
    elif config.getoption("--hypothesis-profile", None) == "campaign":
        from hypothesis import errors, settings

        try:
            settings.get_profile("campaign")  # the user's own comes first
        except errors.InvalidArgument:
            _register("campaign", "campaign")


def _register(title: str, name: str) -> Any:
    from hypothesis import HealthCheck, settings

    slow = [HealthCheck.too_slow]
    base = settings.get_profile("default")
    settings.register_profile(
        title, base, deadline=None, print_blob=True, suppress_health_check=slow, **PROFILES[name]
    )
    return settings

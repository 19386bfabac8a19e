"""The pytest plugin: two Hypothesis profiles, and the certificate behind a failed assertion."""

import hashlib
from contextlib import suppress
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


def pytest_exception_interact(node: pytest.Item, call: Any, report: Any) -> None:
    """Keep the evidence in pytest's cache, and say where."""
    raised, cache = call.excinfo and call.excinfo.value, getattr(node.config, "cache", None)
    for error in getattr(raised, "exceptions", [raised]) if cache else ():
        proof = vars(error).get("certificate") if type(error) is AssertionError else None
        if cache and isinstance(proof, dict):
            from certroute.formats.files.writing import certificate_bytes

            with suppress(OSError, ValueError):  # the failure itself must still be reported
                data = certificate_bytes("certificate.json", proof)
                path = cache.mkdir("certroute") / f"{hashlib.sha256(data).hexdigest()[:8]}.json"
                path.write_bytes(data)
                report.sections.append(("evidence", f"certroute check {path}"))


def _register(title: str, name: str) -> Any:
    from hypothesis import HealthCheck, settings

    slow = [HealthCheck.too_slow]
    base = settings.get_profile("default")
    settings.register_profile(
        title, base, deadline=None, print_blob=True, suppress_health_check=slow, **PROFILES[name]
    )
    return settings

"""Hypothesis runs that are the same every time."""

from hypothesis import HealthCheck, Phase, given, settings


def quick(examples, phases=(Phase.generate, Phase.shrink)):
    return settings(
        max_examples=examples,
        derandomize=True,
        database=None,
        deadline=None,
        phases=phases,
        report_multiple_bugs=False,
        suppress_health_check=[HealthCheck.too_slow],
    )


def drawn(strategy, examples):
    values = []

    @quick(examples)
    @given(strategy)
    def collect(value):
        values.append(value)

    collect()
    return values

import pytest

from certroute.referee.judge import judge


@pytest.fixture
def verdict_on():
    """Judge a solution, which is an object or else text that has a line break."""

    def judgement(given, instance, numbering=None, **options):
        asked = instance.with_options(**options)
        return judge(asked, asked.task(), given, numbering)

    return judgement

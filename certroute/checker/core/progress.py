"""How far a long check has come. No verdict depends on it."""

from collections.abc import Callable, Collection, Iterator
from contextvars import ContextVar
from typing import TypeVar

Item = TypeVar("Item")

# Called with what is being counted, how many are done, and how many there are.
WATCHER: ContextVar[Callable[[str, int, int], None]] = ContextVar(
    "watcher", default=lambda *_: None
)


def counted(items: Collection[Item], what: str) -> Iterator[Item]:
    """The items, each announced to the watcher."""
    watcher = WATCHER.get()
    for done, item in enumerate(items):
        watcher(what, done, len(items))
        yield item

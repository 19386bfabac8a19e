"""The trusted base: the standard library alone, and integers and fractions alone.

Copy this folder anywhere and run ``python -S -m checker CERTIFICATE``. The format, and why each
rule is sound, are in docs/certificate.md.
"""

from .core.document import RejectedError, UnreadableError, load
from .core.task import Task
from .verdict import Verdict, check

__all__ = ["RejectedError", "Task", "UnreadableError", "Verdict", "check", "load"]

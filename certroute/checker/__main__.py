"""``python -m checker CERTIFICATE``: exit 0 if accepted, 1 if not, 2 if unreadable."""

import sys

from . import UnreadableError, check, load
from .core.task import decimal


def main(arguments: list[str]) -> int:
    try:
        if len(arguments) != 1:
            raise UnreadableError("usage: python -m checker CERTIFICATE")
        result = check(load(arguments[0]))
    except UnreadableError as error:
        print(f"error: {error}", file=sys.stderr)
        return 2
    lines = [f"{result.verdict}: {result.instance}", str(result.reason)]
    if result.value is not None and result.bound is not None:
        lines[1] = f"value {decimal(result.value)}, bound {decimal(result.bound)}"
        lines[1] += ", optimal" * result.optimal + f", factor {result.factor}" * bool(result.factor)
        lines[1] += ", LP optimal" * result.lp_optimal + ", rounding traced" * result.traced
    for line in lines:  # escaped, so that no name in a certificate can pose as a verdict
        print(line.encode("unicode_escape").decode())
    return 0 if result.accepted else 1


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))

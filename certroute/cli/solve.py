"""``certroute solve``."""

import certroute
from certroute.cli import options
from certroute.cli.outputs import finish, prepare
from certroute.report.progress import display


@options.grouped
def solve(
    instance: options.InstanceFile,
    *,
    problem: options.Problem,
    solving: options.Solving,
    reading: options.Reading,
    output: options.CertificateOutput = None,
    outputs: options.Outputs,
) -> None:
    """Find routes and a bound on the best possible, and check the proof."""
    prepare(outputs, output, instance)
    with display() as progress:
        given = vars(problem) | vars(solving) | vars(reading)
        result = certroute.solve(instance, progress=progress, **given)
    finish(result, outputs, output)

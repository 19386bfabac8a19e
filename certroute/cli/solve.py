"""``certroute solve``."""

import certroute
from certroute.cli import options
from certroute.cli.outputs import finish, prepare
from certroute.model.options import CautionOptions, ProblemOptions, ReadingOptions, SolvingOptions
from certroute.report.progress import display


@options.grouped
def solve(
    instance: options.InstanceFile,
    *,
    problem: ProblemOptions,
    caution: CautionOptions,
    solving: SolvingOptions,
    reading: ReadingOptions,
    output: options.CertificateOutput = None,
    outputs: options.Outputs,
) -> None:
    """Find routes and a bound on the best possible, and check the proof."""
    prepare(outputs, output, instance, reading.get("matrix"))
    with display() as progress:
        result = certroute.solve(
            instance, progress=progress, **problem, **caution, **solving, **reading
        )
    finish(result, outputs, output)

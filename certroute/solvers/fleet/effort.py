"""Work, counted in steps and never in seconds, so that a run can be repeated exactly."""

from certroute.checker import Task
from certroute.checker.fleet.legs import MAX_WORK, Legs
from certroute.errors import InputError
from certroute.solvers.engine.control import Control

# A step of the search takes about two nanoseconds, and one of the checker's this many times more.
CHECKER_STEP = 100
CHECKER_SECONDS = 3e-7  # on a slow machine: what is set aside before the deadline
PROOF_WORK = MAX_WORK // 3  # the estimates of a proof's work are rough, so they keep well clear
TREE_WORK = MAX_WORK * 3 // 4  # those of a team's leaves are closer
ROUND = 3 * 10**8  # the most work for one thread between two exchanges
PATIENCE = 10**8  # for each stop: the work without a gain that ends a run with no deadline


class OutOfWorkError(Exception):
    """The checker's code, run for the solver, has used up its steps or the time."""


class WatchedLegs(Legs):
    """The checker's legs, which give up at the deadline or at a number of steps."""

    def __init__(self, task: Task, control: Control, most: int) -> None:
        self.control, self.most, self.glance = control, most, 0
        super().__init__(task)

    def spend(self, work: int) -> None:
        self.work += work
        if self.work > self.glance:
            self.glance = self.work + 50_000
            if self.work > self.most or not affordable(self.control, self.work):
                raise OutOfWorkError


def affordable(control: Control, work: int) -> bool:
    """Whether there is time to check a proof of so many steps."""
    return control.remaining() > work * CHECKER_SECONDS


def undecided(control: Control) -> InputError:
    """The error for a run that ends with neither routes nor a proof that there are none."""
    cause = "was interrupted" if control.interrupted else "ran out of time or of ways to go on"
    return InputError(
        f"the search {cause} with no feasible routes, and no proof that none exist: "
        "allow more time, or loosen a constraint"
    )

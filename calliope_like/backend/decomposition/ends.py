"""The exceptions with which any step can end a decomposition."""


class Infeasible(Exception):
    """No point satisfies all rows of the problem."""


class InfeasibleMaster(Exception):
    """HiGHS finds no point that satisfies the master. `search` decides what follows from that."""


class CannotDecompose(Exception):
    """The problem has to be solved whole. The message gives the reason, as a clause that can follow "because"."""


class OutOfTime(Exception):
    """The time limit has passed."""


class Stalled(CannotDecompose):
    """Further rounds do not narrow the gap."""

    def __init__(self) -> None:
        super().__init__("further rounds did not narrow the gap")


class MayBeUnbounded(CannotDecompose):
    """Designs get cheaper without end, so even a feasible one is no answer."""

    def __init__(self) -> None:
        super().__init__("it may be unbounded")

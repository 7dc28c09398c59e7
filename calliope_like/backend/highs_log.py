"""Follows HiGHS's log: passes it on in whole lines, and reads the progress of the solve from it. Used by `Solver`."""

import re
import time
from dataclasses import replace
from math import isfinite
from typing import Any

import highspy

from calliope_like.backend.logs import Log
from calliope_like.backend.progress import Progress, Report

NUMBER = r"(-?\d\.\d+e[-+]\d+)"
# The iteration, and the primal and dual objectives. The infeasibilities follow.
INTERIOR_POINT_LINE = re.compile(rf" *(\d+)\*? +{NUMBER} +{NUMBER} +{NUMBER} ")
# The iteration, the objective, and the kind and number of the infeasibilities.
SIMPLEX_LINE = re.compile(rf" *(\d+) +{NUMBER} (Pr|Ph1): (\d+)\(")
DUALISED_LINE = re.compile(r"Dualized model: +yes")


class LogFollower:
    """Listens to one run of a HiGHS. `prefix` starts each line that goes to `log`."""

    def __init__(self, instance: highspy.Highs, log: Log | None, prefix: str, report: Report | None) -> None:
        self._log, self._prefix, self._report = log, prefix, report
        self._started = time.perf_counter()
        self._unfinished_line = ""
        self._interior_method = "IPX"
        self._is_dualised = False
        self._sense = int(instance.getObjectiveSense()[1])  # -1 to maximise, when the log shows the negative
        self._simplex_sense = 1  # simplex only does so for a presolved problem
        instance.cbLogging.subscribe(self._take_text)
        instance.cbMipLogging.subscribe(self._take_tree)

    def _take_text(self, event: Any) -> None:
        """Take a piece of the log. HiPO writes each line in several."""
        *lines, self._unfinished_line = (self._unfinished_line + event.message).split("\n")
        for line in lines:
            if self._log:
                self._log(self._prefix + line)
            if self._report and (progress := self.read_line(line)):
                self._report(progress)

    def _take_tree(self, event: Any) -> None:
        """Take the state of branch and bound."""
        if self._report:
            data = event.data_out
            best, bound = (value if isfinite(value) else None for value in (data.mip_primal_bound, data.mip_dual_bound))
            self._report(Progress("Branch and bound", "subproblem", data.mip_node_count, self._seconds(), best, bound))

    def read_line(self, line: str) -> Progress | None:
        """Return the progress that a line of the log tells of, if any."""
        if line.startswith(("Running HiPO", "IPX model has")):
            self._interior_method = "HiPO" if "HiPO" in line else "IPX"
            self._is_dualised = False
        elif line.startswith(("Solving the presolved LP", "Solving the original LP")):
            self._simplex_sense = self._sense if "presolved" in line else 1
        elif DUALISED_LINE.search(line):
            self._is_dualised = True
        elif match := INTERIOR_POINT_LINE.match(line):
            progress = Progress(self._interior_method, "iteration", int(match[1]), self._seconds(), is_estimate=True)
            best, bound = float(match[2]) * self._sense, float(match[3]) * self._sense
            if self._is_dualised:  # IPX then adds a constant of presolve's with the wrong sign
                return replace(progress, distance=abs(best - bound))
            return replace(progress, best=best, bound=bound)
        elif match := SIMPLEX_LINE.match(line):
            # Dual simplex comes to the optimum from the infeasible side. In its first phase, the objective is another.
            objective = float(match[2]) * self._simplex_sense if match[3] == "Pr" else None
            progress = Progress("Simplex", "iteration", int(match[1]), self._seconds(), is_estimate=True)
            return replace(progress, best=objective) if match[4] == "0" else replace(progress, bound=objective)
        return None

    def _seconds(self) -> float:
        return time.perf_counter() - self._started

"""Two LibreLane steps: one keeps the netlist before layout, and one compares a later netlist with it."""

import json
import os
import shutil
from decimal import Decimal
from typing import Any

from librelane.common.types import Path
from librelane.config.variable import Variable
from librelane.state.design_format import DesignFormat
from librelane.state.state import State
from librelane.steps.step import DeferredStepError, MetricsUpdate, Step, StepException, ViewsUpdate
from rich.markup import escape

import eclor

NETLIST = DesignFormat.NETLIST
GOLDEN = DesignFormat("eclor_golden", "golden.nl.v", "Netlist before layout", folder_override="eclor")
CERTIFICATE = DesignFormat("eclor_certificate", "cert", "Equivalence certificate", folder_override="eclor")
for view in (GOLDEN, CERTIFICATE):
    DesignFormat.factory.register(view)


def _view_path(step: Step, view: DesignFormat) -> str:
    return os.path.join(step.step_dir, f"{step.config['DESIGN_NAME']}.{view.extension}")


@Step.factory.register()
class KeepGolden(Step):
    """Keeps the current netlist as the one that `Eclor.Equivalence` compares a later netlist with."""

    id = "Eclor.KeepGolden"
    name = "Keep Golden Netlist"
    inputs = [NETLIST]
    outputs = [GOLDEN]

    def run(self, state_in: State, **kwargs: object) -> tuple[ViewsUpdate, MetricsUpdate]:
        kept = _view_path(self, GOLDEN)
        shutil.copyfile(str(state_in[NETLIST]), kept)
        return {GOLDEN: Path(kept)}, {}


@Step.factory.register()
class Equivalence(Step):
    """Proves the current netlist equivalent to the golden one, and has `eclor-check` replay the proof.

    Any other verdict is a deferred error: the flow runs to its end, and then fails.
    """

    id = "Eclor.Equivalence"
    name = "Netlist Equivalence"
    long_name = "Equivalence of the Netlists Before and After Layout"
    inputs = [NETLIST, GOLDEN.mkOptional()]
    outputs = [CERTIFICATE]
    config_vars = [
        Variable("ECLOR_GOLDEN", Path | None, "The golden netlist, in place of that of `Eclor.KeepGolden`."),
        Variable("ECLOR_TIES", dict[str, int] | None, "Inputs to hold at 0 or 1, such as a scan enable."),
        Variable("ECLOR_IGNORE", list[str] | None, "Patterns of compare points to leave out."),
        Variable("ECLOR_BLACKBOXES", list[str] | None, "Patterns of modules to treat as black boxes."),
        Variable("ECLOR_MAP", Path | None, "A file that pairs registers whose names differ."),
        Variable("ECLOR_UNDRIVEN", int | None, "The value, 0 or 1, to assume for every undriven net."),
        Variable("ECLOR_TIMEOUT", Decimal, "When to stop searching.", default=3600, units="s"),
        Variable("ERROR_ON_ECLOR", bool, "Fail unless the netlists are proved equivalent.", default=True),
    ]

    def run(self, state_in: State, **kwargs: object) -> tuple[ViewsUpdate, MetricsUpdate]:
        golden = self.config["ECLOR_GOLDEN"] or state_in.get_by_df(GOLDEN)
        if golden is None:
            raise StepException(f"{self.id} has no golden netlist: run {KeepGolden.id}, or set ECLOR_GOLDEN")
        netlists = (str(golden), str(state_in[NETLIST]))
        certificate = _view_path(self, CERTIFICATE)
        set_up = self._set_up()

        self._prove(netlists, certificate, set_up)
        try:
            report = eclor.check(certificate, *netlists, **set_up)
        except eclor.Error as error:
            raise StepException(escape(str(error))) from None
        with open(os.path.join(self.step_dir, "report.json"), "w", encoding="utf-8") as file:
            json.dump(report.json, file)

        counts = report.counts
        if not report.equivalent:
            message = (
                f"The netlists before and after layout are not proved equivalent: {counts.different} compare "
                f"points differ and {counts.undecided} are undecided. See {escape(self.get_log_path())}"
            )
            if self.config["ERROR_ON_ECLOR"]:
                raise DeferredStepError(message)
            self.warn(message)
        metrics = {
            "design__equivalence_proved__count": counts.equivalent,
            "design__equivalence_difference__count": counts.different,
            "design__equivalence_undecided__count": counts.undecided,
        }
        return {CERTIFICATE: Path(certificate)}, metrics

    def _prove(self, netlists: tuple[str, str], certificate: str, set_up: eclor.SetUp) -> None:
        """Runs the prover through LibreLane, which logs its report and its use of the machine."""
        options = [
            f"--output={certificate}",
            f"--html={os.path.join(self.step_dir, 'report.html')}",
            f"--timeout={self.config['ECLOR_TIMEOUT']}",
        ]
        command = [str(eclor.program("eclor")), "prove", *options, *eclor.flags(**set_up), "--", *netlists]
        status = self.run_subprocess(command, check=False)["returncode"]
        if status not in (0, 1, 3):
            with open(self.get_log_path(), encoding="utf-8") as log:
                raise StepException(escape(f"eclor ended with status {status}: {log.read().strip()}"))

    def _set_up(self) -> eclor.SetUp:
        """The libraries are those of the default corner. A macro that has none is a black box."""
        config = self.config

        def at_corner(files: dict[str, Any] | None) -> list[str]:
            return [str(file) for file in self.toolbox.filter_views(config, files or {})]

        libraries = at_corner(config["LIB"]) + at_corner(config["PAD_LIBS"])
        libraries += [str(file) for file in config["EXTRA_LIBS"] or []]
        boxes = list(config["ECLOR_BLACKBOXES"] or [])
        for name, macro in (config["MACROS"] or {}).items():
            own = at_corner(macro.lib)
            libraries += own
            if not own:
                boxes.append(name)
        return eclor.SetUp(
            lib=list(dict.fromkeys(libraries)),
            top=config["DESIGN_NAME"],
            blackbox=boxes,
            tie=config["ECLOR_TIES"] or {},
            ignore=config["ECLOR_IGNORE"] or [],
            map=config["ECLOR_MAP"],
            undriven=config["ECLOR_UNDRIVEN"],
        )

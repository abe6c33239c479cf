"""LibreLane's default flow, with the check added."""

from librelane.flows.classic import Classic
from librelane.flows.flow import Flow

from .steps import Equivalence, KeepGolden


@Flow.factory.register()
class ClassicWithEclor(Classic):
    """The Classic flow, which also proves the final netlist equivalent to the synthesised one."""

    Substitutions = [("+Yosys.Synthesis", KeepGolden), ("+Checker.LVS", Equivalence)]

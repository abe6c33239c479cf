"""The plug-in under the real `librelane` program, with a toy PDK.

Layout needs OpenROAD. In its place the flow is stopped, and resumed with another netlist.
"""

import json
import shutil
import subprocess
import sys
import tempfile
import unittest
from pathlib import Path

import eclor

EXAMPLE = Path(__file__).parents[2] / "certs/netlist"
SCAN = {"ECLOR_TIES": {"scan_enable": 0}, "ECLOR_MAP": "dir::registers.map"}

# What LibreLane demands of any PDK. The steps read only the libraries and the corner.
PDK = """
set ::env(STD_CELL_LIBRARY) cells
set ::env(DEFAULT_CORNER) nom_tt
set ::env(LIB) "*_tt {folder}/cells.lib *_ss {folder}/empty"
set ::env(TECH_LEFS) "* {folder}/empty"
foreach name {{CELL_LEFS CELL_GDS SYNTH_EXCLUDED_CELL_FILE PNR_EXCLUDED_CELL_FILE}} {{
    set ::env($name) {folder}/empty
}}
foreach name {{
    VDD_PIN GND_PIN PRIMARY_GDSII_STREAMOUT_TOOL STA_CORNERS RT_MIN_LAYER RT_MAX_LAYER SCL_GROUND_PINS
    SCL_POWER_PINS FILL_CELLS DECAP_CELLS OUTPUT_CAP_LOAD MAX_FANOUT_CONSTRAINT CLOCK_UNCERTAINTY_CONSTRAINT
    CLOCK_TRANSITION_CONSTRAINT TIME_DERATING_CONSTRAINT IO_DELAY_CONSTRAINT SYNTH_DRIVING_CELL
    SYNTH_TIEHI_CELL SYNTH_TIELO_CELL SYNTH_BUFFER_CELL PLACE_SITE CELL_PAD_EXCLUDE
}} {{
    set ::env($name) 1
}}
"""


class PlugIn(unittest.TestCase):
    def setUp(self) -> None:
        self.folder = Path(self.enterContext(tempfile.TemporaryDirectory()))
        shutil.copytree(EXAMPLE, self.folder, dirs_exist_ok=True)
        pdk = self.folder / "toy/libs.tech/librelane"
        (pdk / "cells").mkdir(parents=True)
        (pdk / "config.tcl").write_text(PDK.format(folder=self.folder))
        (pdk / "cells/config.tcl").touch()
        (self.folder / "empty").touch()
        self.final = self.folder / "runs/test/final"

    def librelane(self, config: dict[str, object], *arguments: str) -> tuple[int, str]:
        meta = {"version": 2, "flow": ["Eclor.KeepGolden", "Eclor.Equivalence"]}
        (self.folder / "config.json").write_text(json.dumps({"meta": meta, "DESIGN_NAME": "toggle"} | config))
        pdk = ["--manual-pdk", "--pdk-root", str(self.folder), "--pdk", "toy"]
        command = [sys.executable, "-m", "librelane", *pdk, "--run-tag", "test", *arguments, "config.json"]
        done = subprocess.run(command, cwd=self.folder, capture_output=True, text=True, check=False)
        return done.returncode, " ".join((done.stdout + done.stderr).split())

    def compare(self, config: dict[str, object]) -> tuple[int, str]:
        config = config | {"ECLOR_GOLDEN": "dir::golden.v"}
        return self.librelane(config, "--only", "Eclor.Equivalence", "-e", f"nl={self.folder}/revised.v")

    def metric(self, name: str) -> object:
        return json.loads((self.final / "metrics.json").read_text())[f"design__equivalence_{name}__count"]

    def test_librelane_finds_the_plug_in_and_places_its_steps(self) -> None:
        script = "from librelane.flows import Flow\nfor step in Flow.factory.get('ClassicWithEclor').Steps:"
        steps = subprocess.check_output([sys.executable, "-c", script + " print(step.id)"], text=True).split()
        self.assertEqual(steps.index("Eclor.KeepGolden"), steps.index("Yosys.Synthesis") + 1)
        self.assertGreater(steps.index("Eclor.Equivalence"), steps.index("OpenROAD.FillInsertion"))

    def test_the_final_views_hold_a_certificate_for_the_netlists_before_and_after(self) -> None:
        status, log = self.librelane(
            dict(SCAN), "--to", "Eclor.KeepGolden", "-e", f"nl={self.folder}/golden.v"
        )
        self.assertEqual(status, 0, log)
        [state] = self.folder.glob("runs/test/*-eclor-keepgolden/state_out.json")
        resume = ["--from", "Eclor.Equivalence", "-i", str(state), "-e", f"nl={self.folder}/revised.v"]
        status, log = self.librelane(dict(SCAN), *resume)
        self.assertEqual(status, 0, log)
        self.assertEqual((self.metric("proved"), self.metric("difference")), (3, 0))
        certificate, golden = (self.final / f"eclor/toggle.{end}" for end in ("cert", "golden.nl.v"))
        revised = self.final / "nl/revised.v"
        set_up = eclor.SetUp(lib=EXAMPLE / "cells.lib", map=EXAMPLE / "registers.map", top="toggle")
        set_up["tie"] = {"scan_enable": 0}
        self.assertTrue(eclor.check(certificate, golden, revised, **set_up))

    def test_a_difference_fails_the_flow_unless_it_is_waived(self) -> None:
        status, log = self.compare({"ECLOR_MAP": "dir::registers.map"})
        self.assertEqual(status, 2, log)
        [report] = self.folder.glob("runs/test/*-eclor-equivalence/report.json")
        self.assertEqual(json.loads(report.read_text())["verdict"], "different")
        status, log = self.compare({"ECLOR_MAP": "dir::registers.map", "ERROR_ON_ECLOR": False})
        self.assertEqual((status, self.metric("difference")), (0, 1), log)

    def test_a_macro_with_no_library_is_a_black_box(self) -> None:
        for file in (self.folder / "golden.v", self.folder / "revised.v"):
            file.write_text(file.read_text().replace("endmodule", "ram store (.data(q));\nendmodule"))
        status, log = self.compare(SCAN | {"MACROS": {"ram": {"gds": ["dir::empty"], "lef": ["dir::empty"]}}})
        self.assertEqual(status, 0, log)
        [report] = self.folder.glob("runs/test/*-eclor-equivalence/report.json")
        self.assertIn("--blackbox ram", json.loads(report.read_text())["claim"]["flags"])

    def test_undecided_fails_the_flow(self) -> None:
        status, log = self.compare({})
        self.assertEqual(status, 2, log)
        self.assertIn("undecided: 0 of", log)

    def test_bad_input_stops_the_flow_even_if_waived(self) -> None:
        status, log = self.compare({"ECLOR_TIES": {"absent": 0}, "ERROR_ON_ECLOR": False})
        self.assertEqual(status, 1, log)
        self.assertIn("absent", log)


if __name__ == "__main__":
    unittest.main()

"""Run the test suites of public programs under CoolProp and under `compat.CoolProp`; compare outcomes and time.

In an environment of its own, install each package of `SUITES` with its dependencies, and pytest. HyRAM 6.1 needs
a SciPy older than 1.17. Then:

pip download --no-deps --no-binary NAME -d FOLDER NAME          (for each; unpack them in FOLDER)
python -m benchmarks.real_programs --suites FOLDER [NAME ...]

CoolProp's results are kept in FOLDER, and used again. Run it twice: the first run compiles the kernels.
"""

import json
import os
import re
import subprocess
import sys
import zlib
from pathlib import Path
from typing import Any, NamedTuple
from xml.etree import ElementTree

_SAMPLE = "REAL_SUITES_ONE_IN"
_PASSED_ON = re.compile(r"passes such calls to the real CoolProp, which is slower: (.*)")
_ROOT = str(Path(__file__).parents[1])


class Suite(NamedTuple):
    arguments: str
    """For pytest, in the unpacked source distribution."""
    one_in: int = 1
    """A long suite is sampled: a test runs if the checksum of its name is a multiple of this."""


# None of these uses the network. ccp's other tests take many minutes on CoolProp, and mostly expect REFPROP's numbers.
# pyfluids ships no tests.
SUITES = {
    "thermostate": Suite("tests"),
    "fluprodia": Suite("tests"),
    "thermo": Suite("tests/test_coolprop.py tests/test_flash_coolprop.py"),
    "tespy": Suite("tests"),
    "hyram": Suite("tests/hyram/phys tests/hyram/qra"),
    "ccp_performance": Suite("ccp/tests/test_state.py ccp/tests/test_fo.py ccp/tests/test_curve.py"),
    "hyddown": Suite("src/hyddown/test_all.py"),
}


def pytest_collection_modifyitems(items: list[Any]) -> None:
    """Take the sample. The suites load this module as a plugin."""
    items[:] = [item for item in items if zlib.crc32(item.nodeid.encode()) % int(os.environ[_SAMPLE]) == 0]


def _seconds_of_children() -> float:
    return os.times().children_user + os.times().children_system


def _run(source: Path, suite: Suite, launcher: list[str], log: Path) -> dict[str, Any]:
    """Return whether each test has passed, and the processor seconds of the whole run."""
    report, start = log.with_suffix(".xml"), _seconds_of_children()
    options = f"-q -p no:cacheprovider -p {__name__} --continue-on-collection-errors --tb=short".split()
    command = [sys.executable, *launcher, "-m", "pytest", *options, f"--junitxml={report}", *suite.arguments.split()]
    search_path = os.pathsep.join([_ROOT, *filter(None, [os.environ.get("PYTHONPATH")])])
    settings = {_SAMPLE: str(suite.one_in), "MPLBACKEND": "Agg", "PYTHONPATH": search_path}
    report.unlink(missing_ok=True)
    with log.open("w") as output:
        subprocess.run(command, cwd=source, env=os.environ | settings, stdout=output, stderr=output, check=False)
    passed = {
        f"{case.get('classname')}::{case.get('name')}": not {x.tag for x in case} & {"failure", "error", "skipped"}
        for case in ElementTree.parse(report).iter("testcase")
    }
    return {"passed": passed, "seconds": _seconds_of_children() - start}


def compare(folder: Path, names: list[str]) -> bool:
    """Print a row for each suite. Tell whether all that passes on CoolProp passes here too."""
    print("| Suite | Sample | Tests | Pass on CoolProp | Of those, here | Processor s: CoolProp, here | Passes on |")
    print("|---|---|---|---|---|---|---|")
    lost_anywhere = []
    for name in names or SUITES:
        suite, (source,) = SUITES[name], [path for path in folder.glob(f"{name}-*") if path.is_dir()]
        kept, log = folder / f"{name}.1-in-{suite.one_in}.json", folder / f"{name}.here.log"
        if not kept.exists():
            kept.write_text(json.dumps(_run(source, suite, [], folder / f"{name}.coolprop.log")))
        theirs, ours = json.loads(kept.read_text()), _run(source, suite, ["-m", "thermo_kernels.compat"], log)
        passing = [test for test, has_passed in theirs["passed"].items() if has_passed]
        lost = [test for test in passing if not ours["passed"].get(test)]
        lost_anywhere += lost
        counts = f"1 in {suite.one_in} | {len(theirs['passed'])} | {len(passing)} | {len(passing) - len(lost)}"
        reasons = len(set(_PASSED_ON.findall(log.read_text())))
        print(f"| {name} | {counts} | {theirs['seconds']:.1f}, {ours['seconds']:.1f} | {reasons} |", flush=True)
    for test in lost_anywhere:
        print(f"Fails only here: {test}")
    return not lost_anywhere

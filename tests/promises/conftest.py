import json
from pathlib import Path

import pytest

RELEASES = sorted(path.parent for path in Path(__file__).parent.glob("*/interface.json"))


def pytest_generate_tests(metafunc):
    if "recorded_command" in metafunc.fixturenames:
        cases = [
            pytest.param((command, output), id=f"{folder.name}-{command}")
            for folder in RELEASES
            for command, output in json.loads((folder / "output.json").read_text(encoding="utf-8")).items()
        ]
        metafunc.parametrize("recorded_command", cases)


@pytest.fixture(params=RELEASES, ids=lambda folder: folder.name)
def release(request):
    """The folder of what one release recorded with tools/record_release.py."""
    return request.param

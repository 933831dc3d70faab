import pytest

from thermo_kernels.compat import _real


@pytest.fixture
def on_its_own(monkeypatch):
    """The stand-in behaves as if CoolProp were not installed, so that it cannot agree with CoolProp by asking it."""
    monkeypatch.setattr(_real, "_loaded", [None])
    monkeypatch.setattr(_real, "_settings", {})

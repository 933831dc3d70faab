import pytest
from hypothesis import HealthCheck, settings

import thermo_kernels as tk

settings.register_profile(
    "seeded", derandomize=True, deadline=None, max_examples=60, database=None, suppress_health_check=list(HealthCheck)
)
settings.load_profile("seeded")


@pytest.fixture
def fluid(request):
    return tk.fluid(*request.param)


@pytest.fixture
def threads():
    """Sets the number of threads for one test."""
    before = tk.get_num_threads()
    yield tk.set_num_threads
    tk.set_num_threads(before)

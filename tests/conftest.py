import os
from pathlib import Path

import pytest
from hypothesis import HealthCheck, settings

settings.register_profile(
    "seeded", derandomize=True, database=None, deadline=None, suppress_health_check=[HealthCheck.too_slow]
)
settings.load_profile("seeded")


@pytest.fixture(scope="session")
def corpus():
    """The folder of real network files, which are not ours to ship."""
    folder = os.environ.get("RELIAB_CORPUS")
    if not folder:
        pytest.skip("RELIAB_CORPUS is not set")
    return Path(folder)

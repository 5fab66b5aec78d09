import gc
import os

from hypothesis import HealthCheck, settings

# As the command line does: the defaults cost much time on small problems.
gc.set_threshold(200_000)
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")

# Every run draws the same examples.
settings.register_profile(
    "seeded", derandomize=True, deadline=None, database=None, suppress_health_check=list(HealthCheck)
)
settings.load_profile("seeded")

import gc
import os
import signal
from pathlib import Path

from hypothesis import settings

# The tests run side by side, so each keeps to one core.
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")

# The libraries and the shared mechanisms are many lasting objects, not worth searching for garbage
# as often as Python would.
gc.set_threshold(50_000)

# A shell starts a background job with Ctrl-C ignored, and the job's children inherit that. The
# tests that send Ctrl-C need it to act as it does in a terminal.
signal.signal(signal.SIGINT, signal.default_int_handler)

settings.register_profile("seeded", derandomize=True, deadline=None, database=None)
settings.load_profile("seeded")

SLOWEST = (
    "test_campaign.py",
    "studio",
    "freecad_addon",
    "test_examples.py",
    "test_manual.py",
    "face",
)
"""These files and folders start first, so that no core is left alone with one at the end."""


def pytest_collection_modifyitems(items):
    def rank(item):
        top = item.path.relative_to(Path(__file__).parent).parts[0]
        return SLOWEST.index(top) if top in SLOWEST else len(SLOWEST)

    items.sort(key=rank)

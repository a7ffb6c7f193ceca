"""With this folder on PYTHONPATH, every Python process runs so many seconds off the real time."""

import os
import sys
import time

# It would load pytest for its fixtures, in every process.
sys.modules["pytest"] = None

import time_machine  # noqa: E402

time_machine.travel(time.time() + float(os.environ["TIME_SHIFT_SECONDS"])).start()
time.time()  # the shifted clock starts to run when it is first read

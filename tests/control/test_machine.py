"""Any mix of calls, faults, restarts and the remote, judged by the two oracles.

A longer run, with another seed each time:
NEC_EXAMPLES=3000 script/test tests/control/test_machine.py --timeout 0
"""

import os

from tests.helpers.model import run_model


def test_nothing_is_unasked_and_nothing_is_lost():
    examples = int(os.environ.get("NEC_EXAMPLES", "0"))
    run_model(examples or 100, seed=None if examples else "the core")

import subprocess
import sys

import numba
import numpy as np
from numba.core.compiler import Flags

from fishdesk.core.kernel import inner

FIRST_CALL = """
import fishdesk.core.kernel
from numba.core.typing.typeof import typeof_impl

import numpy as np

before = set(typeof_impl.registry)
fishdesk.assess(fishdesk.simulate())
print(set(typeof_impl.registry) - before)
"""


def test_the_first_call_of_a_kernel_changes_no_table_that_another_thread_may_be_reading():
    done = subprocess.run([sys.executable, "-P", "-c", FIRST_CALL], capture_output=True, text=True, timeout=600)
    assert done.stdout.strip() == "set()", done.stdout + done.stderr


def test_the_short_cuts_in_compiling_give_what_numba_gives():
    flags = Flags()
    flags.nrt = True
    assert flags.values() == {name: getattr(flags, name) for name in flags.options}

    @inner
    def halved(values, place):
        return values[place] / 2

    assert numba.njit(lambda values: halved(values, -1))(np.array([1.0, 5.0])) == 2.5

import numba
import numpy as np
from hypothesis import given
from hypothesis import strategies as st

from sim.worlds.agents.engine.kernels.listing import SPARE, list_marked


@numba.njit
def from_python(marked, size, listed):
    return list_marked(marked, size, listed)


@given(st.lists(st.booleans(), max_size=70))
def test_the_list_is_the_marked_and_stays_within_its_array(marks):
    size = len(marks)
    marked = np.array(marks + [True] * SPARE, np.uint8)
    guarded = np.full(size + SPARE + 8, 999, np.uint32)
    count = from_python(marked, size, guarded[:-8])
    assert guarded[:count].tolist() == np.flatnonzero(marks).tolist()
    assert (guarded[-8:] == 999).all()

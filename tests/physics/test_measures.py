import math

import numpy as np
from hypothesis import given
from hypothesis import strategies as st

from dijkvak.physics.measures import least_steps

SHAPES = {  # margins that rise with the distance past the least measure
    "straight": lambda past: past,
    "steep": lambda past: past**3,
    "levelling": np.arctan,
    "jumping": lambda past: np.where(past >= 0, 1.0, -1.0),
    "unknown below": lambda past: np.where(past >= 0, past, np.nan),
}


@given(
    needed=st.lists(st.floats(0.01, 1500), min_size=1, max_size=5),
    shape=st.sampled_from(list(SHAPES)),
    gain=st.sampled_from([np.nan, -1.0, 0.0, 1e-3, 1.0, 50.0]),
)
def test_the_least_measure_is_found_whatever_the_guess(needed, shape, gain):
    tries = []

    def margin(steps):
        tries.append(steps)
        return SHAPES[shape](steps - np.array(needed))

    found = least_steps(margin, now=margin(0), gain=gain, most=1000)
    np.testing.assert_equal(found, [math.ceil(x) if x <= 1000 else np.nan for x in needed])
    assert len(tries) <= 30

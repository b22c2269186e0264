"""FORM on many sums, against sampling of the plain formulas."""

import numpy as np
from pytest import approx

from dijkvak.core.loads import FrequencyLine
from dijkvak.mechanisms.piping import form, formulas
from dijkvak.mechanisms.piping.formulas import ExitPoint, Spreads
from dijkvak.mechanisms.piping.rules import WBI
from dijkvak.physics.reliability import lognormal_value, parallel_index, reliability_index

SPREADS = Spreads(0.1, 0.1, 0.5, 0.5, 0.8, 10.0, 0.1, 0.5, 0.12)
PROBABILITIES = np.array([0.5, 0.1, 0.01, 1e-3, 1e-4, 1e-5, 1e-6])


def test_it_converges_on_ragged_frequency_lines_but_for_extreme_damping():
    random, count = np.random.default_rng(1), 20_000
    cover = random.uniform(0.01, 12, count)
    mean = ExitPoint(
        random.uniform(-3, 6, count),
        random.uniform(0.05, 1, count),
        cover,
        cover * random.uniform(1, 1.5, count),
        random.uniform(10.1, 20, count),
        random.uniform(5, 500, count),
        random.uniform(0.5, 80, count),
        10 ** random.uniform(-5.5, -2.5, count),
        random.uniform(1e-4, 5e-4, count),
    )
    rises = random.uniform(0, 1, (50, 7)) * (random.random((50, 7)) > 0.2)  # with level parts
    lines = [FrequencyLine(1 / PROBABILITIES, rise.cumsum()) for rise in rises]
    lines += [FrequencyLine(np.array([2.0]), np.array([3.0]))] * 10
    found = form.design_points(
        mean,
        SPREADS,
        WBI,
        water_level=np.zeros(count),
        lines=lines,
        line=random.integers(0, 60, count),
    )
    stuck = np.isnan(found.indices).any(axis=1)
    assert stuck.mean() < 0.003 and (mean.response_factor[stuck] < 0.4).all()
    assert np.isnan(parallel_index(*found)).tolist() == stuck.tolist()


def test_the_system_agrees_with_sampling_in_a_ditch_with_its_own_polder_head():
    mean, levels = (
        ExitPoint(0.0, 0.7, 2.5, 3.0, 17.0, 45.0, 15.0, 3e-4, 2.5e-4),
        2 + 0.4 * np.arange(7),
    )
    found = form.design_points(
        mean,
        SPREADS,
        WBI,
        water_level=np.zeros(1),
        lines=[FrequencyLine(1 / PROBABILITIES, levels)],
        line=np.zeros(1, int),
        polder_head=0.6,
    )
    u = np.random.default_rng(2).standard_normal((12, 400_000))
    level = np.interp(u[0], [-9, *reliability_index(PROBABILITIES)], [2 - 9 * 0.312, *levels])
    drawn = ExitPoint(
        0.1 * u[1],
        lognormal_value(0.7, 0.1, u[2]),
        lognormal_value(2.5, 0.5, u[3]),
        lognormal_value(3.0, 0.5, u[3]),
        lognormal_value(17.0, 0.8, u[4], 10.0),
        lognormal_value(45.0, 4.5, u[5]),
        lognormal_value(15.0, 0.5, u[6]),
        lognormal_value(3e-4, 1.5e-4, u[7]),
        lognormal_value(2.5e-4, 3e-5, u[8]),
    )
    uplift, heave, sellmeijer = formulas.safety_factors(level, drawn, WBI, 0.6)
    fails = np.array(
        [
            uplift * lognormal_value(1, 0.1, u[9]) < 1,
            heave * lognormal_value(0.5, 0.1, u[10]) / 0.3 < 1,
            sellmeijer * lognormal_value(1, 0.12, u[11]) < 1,
        ]
    )
    assert found.indices[0] == approx(reliability_index(fails.mean(axis=1)), abs=0.08)
    assert parallel_index(*found)[0] == approx(
        reliability_index(fails.all(axis=0).mean()), abs=0.08
    )

import math

import pytest

from pipc_ros.bench.statistics import Rate, paired_p_value


@pytest.mark.parametrize(("successes", "trials"), [(0, 20), (9, 40), (200, 200)])
def test_the_interval_is_wilsons(successes, trials):
    z, p = 1.959964, successes / trials
    centre = p + z**2 / (2 * trials)
    half = z * math.sqrt(p * (1 - p) / trials + z**2 / (4 * trials**2))
    expected = [(centre + sign * half) / (1 + z**2 / trials) for sign in (-1, 1)]
    assert Rate(successes, trials).interval == pytest.approx(expected, abs=1e-6)


def test_the_paired_test_is_a_fair_coin_on_the_disagreements():
    assert paired_p_value(9, 1) == pytest.approx(2 * (1 + 10) / 2**10)
    assert paired_p_value(0, 0) == 1.0

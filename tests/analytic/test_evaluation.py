import json
import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

import rbs
from tests.support import TWO_FLEETS, one_fleet, random_frames, reference, two_fleets

seeds = st.integers(0, 10**6)
formulas = st.sampled_from(["arrows", "sherbrooke"])


def some_stock(candidates, seed):
    random = np.random.RandomState(seed)
    return {niin: random.randint(4) for niin in candidates["NIIN"].unique()}


@pytest.mark.parametrize("availability", ["arrows", "sherbrooke"])
def test_two_fleets_case(availability):
    expected = json.loads((TWO_FLEETS / "expected.json").read_text())
    result = rbs.evaluate(two_fleets(), TWO_FLEETS / "stock.csv", availability=availability)
    assert dict(zip(result.parts["niin"], result.parts["ebo"])) == pytest.approx(expected["ebo"], abs=1e-8)
    ao = dict(zip(result.fleets["fleet"], result.fleets["ao"]))
    assert ao == pytest.approx(expected["ao"][availability], abs=1e-8)


@given(seeds, formulas, st.sampled_from([1, 0.6, 0]))
def test_agrees_with_an_independent_model(seed, availability, awp_weight):
    candidates, fleets = random_frames(seed, parts=9, fleets=3)
    stock = some_stock(candidates, seed)
    site = rbs.Site.from_frames(candidates, fleets)
    result = rbs.evaluate(site, stock, availability=availability, awp_weight=awp_weight)
    ebo, ao = reference(candidates, fleets, stock, availability, awp_weight)
    assert result.parts["ebo"].tolist() == pytest.approx(list(ebo.values()), abs=1e-7)
    assert result.fleets["ao"].tolist() == pytest.approx(list(ao.values()), abs=1e-7)


@given(seeds, formulas)
def test_row_order_changes_no_ao(seed, availability):
    candidates, fleets = random_frames(seed, parts=12, fleets=3)
    stock = some_stock(candidates, seed)
    results = [
        rbs.evaluate(rbs.Site.from_frames(*frames), stock, availability=availability).fleets.sort_values("fleet")
        for frames in ((candidates, fleets), (candidates.sample(frac=1, random_state=seed), fleets[::-1]))
    ]
    assert results[0]["ao"].tolist() == pytest.approx(results[1]["ao"].tolist(), rel=1e-13)


def test_with_no_stock_a_deep_chain_adds_its_pipelines():
    chain = [{"NIIN": f"P{at}", "NHA": f"P{at - 1}" if at else "", "RPF": 0.1} for at in range(60)]
    result = rbs.evaluate(one_fleet(chain), {})
    assert result.fleets["ao"][0] == pytest.approx(1 / (1 + 6 / 10))


def test_effectiveness_and_wait():
    rows = [{"NIIN": "A", "RPF": 1}, {"NIIN": "B", "MRF": 3}, {"NIIN": "C", "NHA": "A", "MRF": 0.5, "OST": 2}]
    result = rbs.evaluate(one_fleet(rows), {"A": 1})
    assert result.gross_effectiveness == pytest.approx(math.exp(-2) / 4)
    assert result.net_effectiveness == pytest.approx(math.exp(-2))
    assert result.parts["wait_days"].tolist() == pytest.approx([1 + math.exp(-2), 1, 2])
    assert (result.cost, result.range, result.depth) == (100, 1, 1)


def test_sherbrooke_is_zero_once_the_holes_outnumber_the_slots():
    site = one_fleet([{"NIIN": "A", "MRF": 11}])
    assert rbs.evaluate(site, {}, availability="sherbrooke").fleets["ao"][0] == 0


def test_degraders_rank_what_a_perfect_supply_would_gain():
    result = rbs.evaluate(one_fleet([{"NIIN": "A", "MRF": 1}, {"NIIN": "B", "MRF": 2.5}, {"NIIN": "C"}]), {})
    assert result.degraders["niin"].tolist() == ["B", "A"]
    assert result.degraders["ao_lost"].tolist() == pytest.approx([1 / 1.1 - 1 / 1.375, 1 / 1.25 - 1 / 1.375])


def test_the_90_day_band_is_lognormal_and_capped():
    fleet = rbs.evaluate(one_fleet([{"NIIN": "A", "MRF": 0.2}], AIRCRAFT=4), {}).fleets.iloc[0]
    sigma = math.sqrt(math.log(1 + (0.08 / fleet["ao"]) ** 2))
    band = stats.lognorm(sigma, scale=fleet["ao"] / math.exp(sigma**2 / 2))
    assert (band.mean(), band.std()) == pytest.approx((1 / 1.05, 0.08))
    assert (fleet["ao_90_day_low"], fleet["ao_90_day_high"]) == pytest.approx((band.ppf(0.05), 1))


@pytest.mark.parametrize("options", [{"availability": "other"}, {"awp_weight": 2}, {"awp_weight": math.nan}])
def test_bad_options(options):
    with pytest.raises(ValueError, match="must be"):
        rbs.evaluate(two_fleets(), {}, **options)

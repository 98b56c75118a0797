import datetime
import json
import math

import numpy as np
import pandas as pd
import pytest
from scipy import stats

import rbs
from tests.support import SHARED_DATA, problems_of, run

RAF = SHARED_DATA / "raf_demand.xls"
FLEET = pd.DataFrame([{"TMS": "A", "AIRCRAFT": 10, "FLIGHT_HOURS": 900, "MTTR": 1, "AO_GOAL": 0.9}])


def wide(counts, headers=None, **columns):
    table = pd.DataFrame(counts, columns=headers or [f"Month {at + 1}" for at in range(np.shape(counts)[1])])
    return table.assign(NIIN=[f"P{at}" for at in range(len(table))], PRICE=10, **columns)


def test_a_log_becomes_a_site_with_the_logs_pipeline():
    log = pd.DataFrame(
        [("X", 5, 2, 4, "N"), ("X", 40, 1, 10, "N"), ("X", 70, 1, 1, "Y")], columns=["NIIN", "DAY", "QTY", "TAT", "BCM"]
    )
    parts = pd.DataFrame({"NIIN": ["X", "NEW"], "PRICE": [5, 7], "OST": 30, "QPA": [2, 1]})
    result = rbs.fit(log, FLEET, parts=parts, days=100, spare_to="bound-if-none")
    site = rbs.Site.from_frames(result.candidates, result.fleets)
    never_failed = -math.log(0.1) / 100 * 30
    assert rbs.evaluate(site, {}).parts["pipeline"].tolist() == pytest.approx([(2 * 4 + 10 + 30) / 100, never_failed])
    assert result.candidates["PRICE"].tolist() == [5, 7]


def test_without_flying_hours_the_demand_is_kept_as_it_is():
    candidates = rbs.fit(wide([[3, 1, 2]], OST=365 / 12), fleet="A").candidates
    assert rbs.evaluate(rbs.Site.from_frames(candidates, FLEET), {}).parts["pipeline"][0] == pytest.approx(2)


def test_the_poisson_interval_is_garwoods():
    row = rbs.fit(wide([[2, 3, 2, 3]]), period_days=10, confidence=0.95).estimates.iloc[0]
    exact = [stats.chi2.ppf(0.025, 20) / 80, 0.25, stats.chi2.ppf(0.975, 22) / 80]
    assert row[["rate_low", "rate", "rate_high"]].tolist() == pytest.approx(exact)


def test_intervals_cover_and_tests_hold_their_level():
    random = np.random.RandomState(0)
    steady = rbs.fit(wide(random.poisson(4, (400, 80))), period_days=1).estimates
    lumpy = rbs.fit(wide(random.negative_binomial(2, 1 / 3, (400, 80))), period_days=1).estimates
    assert ((lumpy["rate_low"] < 4) & (lumpy["rate_high"] > 4)).mean() == pytest.approx(0.9, abs=0.05)
    assert ((lumpy["vmr_low"] < 3) & (lumpy["vmr_high"] > 3)).mean() == pytest.approx(0.85, abs=0.07)
    assert (steady["poisson_p"] < 0.05).mean() == pytest.approx(0.05, abs=0.035)
    assert (lumpy["negative_binomial_p"] < 0.05).mean() == pytest.approx(0.06, abs=0.04)
    assert (lumpy["poisson_p"] < 0.05).all()


def test_the_backtest_favours_the_true_model():
    counts = np.random.RandomState(1).negative_binomial(1, 1 / 5, (300, 400))
    table = rbs.fit(wide(counts, OST=3), period_days=1, fit_periods=300).backtest.set_index(["model", "target"])
    true, wrong = table.loc["negative-binomial", 0.95], table.loc["poisson", 0.95]
    assert true["observed_fill_rate"] == pytest.approx(true["predicted_fill_rate"], abs=0.01)
    assert true["observed_units_filled"] == pytest.approx(true["predicted_units_filled"], abs=0.02)
    assert wrong["observed_fill_rate"] < wrong["predicted_fill_rate"] - 0.1


@pytest.mark.parametrize(
    ("headers", "days"),
    [
        (["DEC99", "JAN00", "FEB00"], 365 / 12),
        (["2023-11", "2023-12", "2024-01"], 365 / 12),
        (["Nov 2023", "December 2023", "Jan-24"], 365 / 12),
        (["2023 Q4", "Q1 2024", "2024Q2"], 365 / 4),
        (["FY19", "FY20", "FY21"], 365),
        (["Week 9", "Week 10", "Week 11"], 7),
        ([datetime.datetime(2024, month, 1) for month in (1, 2, 3)], 365 / 12),
    ],
)
def test_period_headers_give_the_length_and_the_order(headers, days):
    result = rbs.fit(wide([[9, 2, 1]], headers[::-1], Total=12), fit_periods=2)
    assert (result.period_days, result.estimates["demands"][0]) == (days, 3)


def test_what_cannot_be_told_is_asked_for():
    assert "--period-days" in str(problems_of(rbs.fit, wide([[1, 2]], ["1", "2"]))[0])
    gap = wide([[1, None, 5]])
    assert "--blanks" in str(problems_of(rbs.fit, gap)[0])
    assert [rbs.fit(gap, period_days=1, blanks=b).estimates["rate"][0] for b in ("zero", "missing")] == [2, 3]
    assert "--fleet NAME" in str(problems_of(rbs.fit, wide([[1, 2]]), pd.concat([FLEET, FLEET.assign(TMS="B")]))[0])
    assert problems_of(rbs.fit, wide([[1, -2]]))[0].column == "Month 2"


def test_the_workbook_goes_straight_into_optimize(tmp_path):
    wide([[3, 0, 9], [0, 0, 0]], Description=["=pump", "hose"], OST=40).to_csv(tmp_path / "h.csv", index=False)
    FLEET.to_csv(tmp_path / "f.csv", index=False)
    fitted = run("fit", tmp_path / "h.csv", "--fleets", tmp_path / "f.csv", "-o", tmp_path / "c.xlsx")
    assert "1 items had no demand" in fitted.stderr
    plan = json.loads(run("optimize", tmp_path / "c.xlsx", "--json").stdout)
    assert (plan["warnings"], plan["parts"][0]["pipeline"]) == ([], pytest.approx(4 * 40 * 12 / 365))


@pytest.mark.skipif(not RAF.exists(), reason="the RAF demand data is not here")
def test_the_raf_history():
    result = rbs.fit(RAF, FLEET.assign(AIRCRAFT=500, FLIGHT_HOURS=60_000, MTTR=0.5, AO_GOAL=0.8), fit_periods=60)
    table = result.candidates
    assert (len(table), (table["OST"] == 0).sum(), (table["PRICE"] == 0).sum()) == (5000, 627, 1)
    plan = rbs.optimize(rbs.Site.from_frames(table, result.fleets))
    assert plan.fleets["meets_goal"].all()
    assert plan.gap < 0.001


def test_no_period_is_silently_lost():
    assert rbs.fit(wide([[1, 50, 1]], ["Aug-24", "Sept-24", "Oct-24"])).estimates["demands"][0] == 52
    assert problems_of(rbs.fit, wide([[1, 50, 1]], ["Feb-24", "Marh-24", "Apr-24"]))[0].column == "Marh-24"
    assert "skipped" in str(rbs.fit(wide([[1, 1]], ["Feb-24", "Apr-24"])).warnings[0])
    assert "not used" in str(rbs.fit(wide([[1, 1, 9]], ["Feb-24", "Mar-24", "Aprl-24"])).warnings[0])


def test_demand_stays_with_its_own_fleet_and_parent():
    log = pd.DataFrame({"NIIN": "S", "NHA": ["W1", "W2", "W2"], "DAY": [1, 40, 90]})
    assert rbs.fit(log).estimates["demands"].tolist() == [1, 2]
    log, parts = log.drop(columns="NHA"), pd.DataFrame({"NIIN": "S", "TMS": ["A", "B"], "PRICE": 5})
    assert "several rows" in str(problems_of(rbs.fit, log, parts=parts)[0])
    assert rbs.fit(log, parts=parts, fleet="B").estimates[["fleet", "demands"]].to_numpy().tolist() == [
        ["B", 3],
        ["A", 0],
    ]

import datetime
import json

import numpy as np
import pandas as pd
import pytest
from scipy import stats

import rbs
from tests.support import problems_of, run

# The ASN-130 at Lemoore, from Hase's thesis: June 1987's removals, and 245 days' counts of removals a day.
JUNE = pd.DataFrame(
    {"DAY": [1, 2, 4, 5, 8, 8, 18, 19, 22, 24, 26, 26, 28], "TAT": [8, 14, 4, 6, 1, 2, 4, 8, 1, 6, 3, 17, 2]}
)
DAILY = [0] * 159 + [1] * 62 + [2] * 16 + [3] * 6 + [4] * 2  # the last eight, "3 or more", make 120 in all
LEMOORE = pd.DataFrame({"DAY": np.repeat(np.arange(1, 246), DAILY), "TAT": 4})


def test_the_june_replay():
    for days in (30, None):
        result = rbs.pool(JUNE, 3, days=days)
        assert (result.days_short, result.hours_short) == (7, 168)
    assert result.daily["day"][result.daily["short"] > 0].tolist() == [5, 6, 7, 8, 26, 28]


def test_the_geometric_fit():
    fit = rbs.pool(LEMOORE, 3).fits.set_index("distribution").loc["geometric"]
    assert (fit["mean"], fit["chi_square"]) == (pytest.approx(0.4898, abs=5e-5), pytest.approx(1.580, abs=0.005))


def test_the_sensitivity_table():
    published = {3: [13.8, 51.0, 89.2, 178.8, 412.4], 4: [4.2, 18.8, 38.8, 91.0, 255.4]}
    options = {"demand": "geometric", "mean_tat": 4.35, "period_days": 240, "replications": 8000}
    trade = rbs.pool(LEMOORE, 3, simulate=True, tats=[2, 3.5, 6, 9], **options).trade
    for stock, days_short in published.items():
        assert trade["days_short"][trade["stock"] == stock].tolist() == pytest.approx(days_short, rel=0.15)


@pytest.mark.parametrize("tat_model", ["geometric", "resample"])
def test_poisson_demand_gives_poisson_backorders(tat_model):
    def exact(stock, tat):
        k = np.arange(60)
        return 245 * stats.poisson.pmf(k, 120 / 245 * (tat + 0.02 * 30)) @ (k - stock).clip(0)

    result = rbs.pool(LEMOORE, 3, simulate=True, demand="poisson", tat_model=tat_model, mean_tat=5.5, bcm_share=0.02)
    assert abs(result.simulated_days_short - exact(3, 5.5)) < 2 * result.half_width
    assert exact(3, 5.5 - result.tat_cut_worth_a_spare) == pytest.approx(exact(4, 5.5), rel=0.05)


def test_a_bcm_is_replaced_after_its_tat_and_a_delay():
    log = pd.DataFrame({"DAY": [1, 1], "TAT": [2, 0.5], "BCM": ["Y", ""]})
    assert rbs.pool(log, 0, bcm_days=10).days_short == 12 + 1


def test_stages_add_up_and_can_be_capped():
    log = pd.DataFrame({"DAY": [1, 2], "Processing": [3, 1], "AWP": [9, 0], "Repair": [1, 1]})
    assert [rbs.pool(log, 0, caps=caps).days_short for caps in ({}, {"awp": 2, "processing": 1})] == [15, 6]
    assert "no SCHEDULING column" in str(problems_of(rbs.pool, log, 0, caps={"scheduling": 1})[0])


@pytest.mark.parametrize("pattern", [None, "%Y-%m-%d", "%d/%m/%Y", "%m/%d/%y", "%d-%b-%y", "%Y-%m-%d %H:%M:%S"])
def test_dates(pattern):
    dates = [datetime.date(1987, 6, day) for day in JUNE["DAY"]]
    log = JUNE.assign(DAY=[date.strftime(pattern) for date in dates] if pattern else dates)
    assert rbs.pool(log, 3).days_short == 7


@pytest.mark.parametrize(
    ("days", "words"),
    [
        (["01/02/2024"], "day or the month first"),
        (["2024-01-02", 5], "not a date"),
        ([31929], "date saved as a number"),
    ],
)
def test_doubtful_days_are_refused(days, words):
    assert words in str(problems_of(rbs.pool, pd.DataFrame({"DAY": days, "TAT": 1}), 1)[0])


def test_the_command(tmp_path):
    JUNE.to_csv(tmp_path / "june.csv", index=False)
    replay = json.loads(run("pool", tmp_path / "june.csv", "--stock", 3, "--days", 30, "--json").stdout)
    assert (replay["days_short"], replay["trade"]) == (7, None)
    outputs = ("-o", tmp_path / "p.xlsx", "--plot", tmp_path / "p.png")
    assert (
        "Stock" in run("pool", tmp_path / "june.csv", "--stock", 3, "--tats", "2,4", "--cap", "tat=9", *outputs).stdout
    )


def test_quantities_count_and_a_second_part_is_refused():
    log = pd.DataFrame({"DAY": [1, 9], "TAT": 2, "Qty": [5, 3], "NIIN": "X"})
    assert rbs.pool(log, 1).days_short == 2 * 4 + 2 * 2
    assert "another part" in str(problems_of(rbs.pool, log.assign(NIIN=["X", "Y"]), 1)[0])

import json
import math

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

import rbs
from rbs.simulation.deployment.cruise import Cruise
from rbs.simulation.deployment.scenario import Scenario
from rbs.simulation.supply import Note
from rbs.site.schedule import even_schedule
from rbs.site.site import data_of
from rbs.site.synthetic import generate
from tests.support import SMALL, notes_from, one_fleet, problems_of, random_frames, run

SURE = 3000  # removals per 100 hours: a sortie is all but certain to break the part


def schedule(*days, fleet="A"):
    return pd.DataFrame([(day, fleet, sorties) for day, sorties in days], columns=["DAY", "TMS", "SORTIES"])


def by_hand(rows, stock, flying, days, aircraft=1, **options):
    site = one_fleet(rows, AIRCRAFT=aircraft, FLIGHT_HOURS=90, MTTR=3)
    return rbs.deploy(site, stock, schedule=schedule(*flying, (days, 0)), replications=1, **options)


def test_a_schedule_worked_by_hand():
    """One aircraft, one spare, a TAT of 48 hours, and three sorties wanted on day 1.

    Hour 2: it lands and the spare is issued; up at 5. It flies the wave at 6. Hour 8: not in stock.
    Hour 50: the first unit is repaired and diverted to the hole; up at 53. The third sortie is lost.
    """
    result = by_hand([{"NIIN": "X", "RPF": SURE, "TAT": 2}], {"X": 1}, [(1, 3)], days=4)
    assert result.ao == pytest.approx(1 - (3 + 45) / 96)
    assert result.ao_by_day["ao"].tolist() == pytest.approx([5 / 24, 0, 19 / 24, 1])
    assert (result.demands, result.issues, result.nis, result.nc, result.diversions) == (2, 1, 1, 0, 1)
    assert result.fleets[["sorties_flown", "sorties_lost"]].to_numpy().tolist() == [[2, 1]]
    assert result.shop["mean_in_work"].tolist() == pytest.approx([(48 + 6) / 96, 42 / 96])


def test_a_diverted_exrep_goes_back_to_routine_speed():
    """As above with EXREPs at 0.9 × TAT. The second unit is due at 51.2; at 50 its last 1.2 hours become 1.33."""
    result = by_hand([{"NIIN": "X", "RPF": SURE, "TAT": 2}], {"X": 1}, [(1, 3)], days=4, exrep_factor=0.9)
    assert result.shop["mean_in_work"].tolist() == pytest.approx([(48 + 1.2 / 0.9) / 96, 42 / 96])
    assert result.shop[["repairs", "reverted"]].to_numpy().tolist() == [[2, 0], [0, 1]]


def test_a_part_that_is_not_carried_comes_by_dto():
    result = by_hand([{"NIIN": "X", "MRF": SURE, "OST": 20}], {}, [(1, 1)], days=4, dto_days=1, stock_days=9)
    assert (result.nc, result.dto_requisitions, result.ao) == (1, 1, pytest.approx(1 - 27 / 96))


def test_a_repair_waits_for_its_sra():
    rows = [{"NIIN": "X", "RPF": SURE, "TAT": 1}, {"NIIN": "S", "NHA": "X", "MRF": SURE, "OST": 2}]
    assert by_hand(rows, {}, [(1, 1)], days=5).ao == pytest.approx(1 - (48 + 24 + 3) / 120)


def test_a_unit_goes_to_the_aircraft_that_it_would_bring_up():
    """A has waited longer for X but also lacks Y, so the first X, at hour 50, goes to B."""
    rows = [("A", "X", 2), ("A", "Y", 30), ("B", "X", 2)]
    candidates = pd.DataFrame(rows, columns=["TMS", "NIIN", "OST"]).assign(MRF=SURE, RPF=0, PRICE=1)
    fleets = pd.DataFrame({"TMS": ["A", "B"]}).assign(AIRCRAFT=1, FLIGHT_HOURS=90, MTTR=3, AO_GOAL=0.5)
    flying = pd.concat([schedule((1, 1), (4, 0)), schedule((2, 1), fleet="B")])
    result = rbs.deploy(rbs.Site.from_frames(candidates, fleets), {}, schedule=flying, replications=1)
    assert result.fleets["ao"].tolist() == pytest.approx([2 / 96, 1 - (53 - 26) / 96])


def test_at_most_three_sorties_an_aircraft_and_an_even_programme():
    site = one_fleet([{"NIIN": "X"}], AIRCRAFT=2, FLIGHT_HOURS=450)
    assert rbs.deploy(site, {}, replications=1).fleets["sorties_flown"][0] == 225
    busy = rbs.deploy(site, {}, schedule=schedule((1, 9)), replications=1).fleets
    assert (busy["sorties_flown"][0], busy["sorties_lost"][0]) == (6, 3)


def test_parts_fail_by_flight_hours():
    site = one_fleet([{"NIIN": "X", "RPF": 10, "QPA": 2}], AIRCRAFT=20, FLIGHT_HOURS=1800)
    result = rbs.deploy(site, {"X": 500}, replications=200)
    assert result.demands == pytest.approx(900 * 2 * (1 - math.exp(-0.2)), rel=0.012)


def test_a_part_that_does_not_ground_leaves_the_aircraft_flying():
    result = by_hand([{"NIIN": "X", "MRF": SURE, "OST": 20, "GROUNDS": "no"}], {}, [(1, 3)], days=2)
    assert (result.ao, result.mission_capable) == (pytest.approx(2 / 48), 1)
    assert (result.fleets["sorties_flown"][0], result.demands) == (3, 1)


@given(st.integers(0, 10**6), st.booleans())
def test_the_counters_balance_and_units_are_conserved(seed, options):
    candidates, fleets = random_frames(seed, parts=10, fleets=3)
    random = np.random.RandomState(seed)
    candidates = candidates.assign(MRF=4 * candidates["MRF"], RPF=4 * candidates["RPF"])
    site = rbs.Site.from_frames(candidates.assign(GROUNDS=random.rand(len(candidates)) < 0.7), fleets)
    stock = random.randint(3, size=10)
    extras = {"cannibalize": True, "exrep_factor": 0.5, "variable_shipping": True, "dto_days": 9} if options else {}
    supply, deck = Cruise(data_of(site), Scenario(stock, 60, *even_schedule(data_of(site)), **extras), seed).run(
        0, lambda _: None
    )

    demands, issues, nis, nc, stock_orders, dto_orders = deck.counts.sum(axis=0)[:6]
    shop = deck.shop
    assert demands == issues + nis + nc == shop["inductions"].sum()
    assert shop["bcms"].tolist() == [stock_orders, dto_orders]
    assert (
        shop["inductions"] + shop["reverted"][1] * np.array([1, -1]) == shop["repairs"] + shop["bcms"] + shop["in_work"]
    ).all()
    _, lines, jobs = notes_from(supply)
    away = np.bincount([data_of(site).arrays.rows.pool[job["subject"]] for job in jobs], minlength=10)
    assert (supply.shelves["net"] + away == stock).all()
    holes = sum(note["kind"] == Note.HOLE for line in lines for note in line)
    assert holes == deck.aircraft["holes"].sum() == deck.missing.sum() == deck.tags["is_urgent"].sum()
    assert deck.aircraft["gifts"].max() <= 3


@pytest.fixture(scope="module")
def wing():
    site = rbs.Site.from_frames(*generate(700, fleets=3, levels=2))
    stock = rbs.optimize(site).stock
    return lambda stock=stock, **options: rbs.deploy(site, stock, replications=150, **options)


@pytest.mark.parametrize(
    ("options", "sign"),
    [
        ({"days": 180}, -1),
        ({"flying": 0.59}, 1),
        ({"dto_days": 9}, 1),
        ({"stock_days": 36}, -1),
        ({"dto_days": 30, "stock_days": 36, "variable_shipping": True}, -1),
        ({"exrep_factor": 0.5}, 1),
        ({"cannibalize": True}, 1),
        ({"stock": {}}, -1),
    ],
)
def test_each_option_moves_ao_the_way_that_it_must(wing, options, sign):
    change = wing(**options).cruises["ao"] - wing().cruises["ao"]
    assert sign * change.mean() > 3 * change.sem()


def test_observed_tats_are_resampled_from_ten_observations():
    rows = [{"NIIN": "X", "RPF": SURE, "TAT": 1}]
    few, enough = (pd.DataFrame({"NIIN": "X", "TAT": [2] * count}) for count in (9, 10))
    assert by_hand(rows, {}, [(1, 1)], days=4, observed_tats=few).ao == pytest.approx(1 - 27 / 96)
    assert by_hand(rows, {}, [(1, 1)], days=4, observed_tats=enough).ao == pytest.approx(1 - 51 / 96)


def test_excursions_are_the_options_on_common_random_numbers(wing):
    table = wing(excursions=True).excursions.set_index("case")
    alone = wing(exrep_factor=0.5, threads=1)
    assert table.loc["Priority repair", ["ao", "sd"]].tolist() == [alone.ao, alone.sd]
    assert table.loc["Priority repair", "half_width"] < 1.96 * math.sqrt(2 / 150) * alone.sd
    assert len(table) == 12


def test_the_distribution_is_that_of_the_cruises(wing):
    result = wing()
    ao, fleet = result.cruises["ao_E2C2"], result.fleets.iloc[0]
    expected = [ao.mean(), ao.std(), ao.median(), ao.min(), (ao >= 0.6).mean(), np.log(ao).std()]
    assert fleet[["ao", "sd", "median", "min", "chance_of_goal", "lognormal_sigma"]].tolist() == pytest.approx(expected)
    assert result.histogram["share_E2C2"].sum() == pytest.approx(1)


@pytest.mark.parametrize(
    ("rows", "words"),
    [
        ([(1, "EMU", 2)], "not in the fleet table"),
        ([(1, "HAWK", 2), (1, "hawk", 3)], "already in row"),
        ([(0, "HAWK", 2)], "below 1"),
    ],
)
def test_a_bad_schedule(rows, words):
    table = pd.DataFrame(rows, columns=["DAY", "TMS", "SORTIES"])
    assert words in str(problems_of(rbs.deploy, SMALL, {}, schedule=table)[0])


def test_the_command(tmp_path):
    outputs = ("-o", tmp_path / "d.xlsx", "--plot", tmp_path / "d.png")
    result = run("deploy", SMALL, "--days", 30, "--replications", 20, "--excursions", "--json", *outputs)
    assert {"fleet", "aircraft", "ao", "sd"} <= set(json.loads(result.stdout)["fleets"][0])

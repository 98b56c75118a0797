import numpy as np
import pandas as pd
import pytest

import rbs
from tests.support import TWO_FLEETS, one_fleet, problems_of, two_fleets, two_fleets_frames


def read_edited(tmp_path, candidates=(), fleets=()):
    """The two-fleet case as files, with (file row, column, value) edits."""
    paths = []
    for name, frame, edits in zip(("c.csv", "f.csv"), two_fleets_frames(), (candidates, fleets)):
        frame = frame.astype(object)
        for row, column, value in edits:
            if row is None:
                frame = frame.drop(columns=column)
            else:
                frame[column] = frame.get(column, "")
                frame[column] = frame[column].astype(object)
                frame.loc[row - 2, column] = value
        frame.to_csv(tmp_path / name, index=False)
        paths.append(tmp_path / name)
    return rbs.read_site(*paths)


def ao_of(site):
    return rbs.evaluate(site, TWO_FLEETS / "stock.csv").fleets["ao"].tolist()


@pytest.mark.parametrize(
    ("edits", "row", "column", "words"),
    [
        ([(None, "PRICE", None)], 1, None, "no PRICE column"),
        ([(None, "NIIN", None)], 1, None, "no NIIN column"),
        ([(None, "TMS", None)], 1, None, "no TMS column"),
        ([(None, "MRF", None)], 1, None, "no MRF column"),
        ([(None, "TAT", None)], 1, None, "no TAT column"),
        ([(3, "MRF", "lots")], 3, "MRF", "'lots' is not a number"),
        ([(3, "OST", "inf")], 3, "OST", "is not a number"),
        ([(3, "OST", "1e999")], 3, "OST", "above the limit"),
        ([(3, "TAT", -4)], 3, "TAT", "'-4' is negative"),
        ([(3, "TAT", "")], 3, "TAT", "repaired on site"),
        ([(3, "RPF", "")], 3, "RPF", "empty"),
        ([(3, "QPA", 1.5)], 3, "QPA", "not a whole number"),
        ([(3, "VMR", 0.5)], 3, "VMR", "below 1"),
        ([(3, "PROTECTION", "100%")], 3, "PROTECTION", "no stock gives"),
        ([(3, "TMS", "GAMMA")], 3, "TMS", "'GAMMA' is not in the fleet table"),
        ([(3, "NHA", "999")], 3, "NHA", "not a NIIN"),
        ([(3, "NHA", "015000002")], 3, "NHA", "not listed on fleet ALPHA"),
        ([(3, "NHA", "001234567")], 3, "NHA", "cycle of parents: 001234567 in 001234567"),
        ([(8, "PRICE", 5)], 8, "PRICE", "differs from 118000 in row 2"),
        ([(2, "MIN_STOCK", 3), (8, "MAX_STOCK", 2)], 2, "MIN_STOCK", "above the MAX_STOCK of 2"),
        ([(2, "FIXED_STOCK", 3), (2, "MAX_STOCK", 2)], 2, "FIXED_STOCK", "above the MAX_STOCK"),
        ([(3, "MRF", 1e9)], 3, "NIIN", "pipeline"),
    ],
)
def test_a_bad_candidate_gets_one_located_problem(tmp_path, edits, row, column, words):
    (problem,) = problems_of(read_edited, tmp_path, edits)
    assert (problem.file, problem.row, problem.column) == (str(tmp_path / "c.csv"), row, column)
    assert words in str(problem)
    assert problem.remedy


@pytest.mark.parametrize(
    ("edit", "words"),
    [
        ((2, "AIRCRAFT", 0), "below 1"),
        ((2, "AO_GOAL", 150), "above 100%"),
        ((2, "FLIGHT_HOURS", ""), "empty"),
        ((2, "WAR_FHRS", 2700), "disagrees with FLIGHT_HOURS"),
        ((4, "TMS", "alpha"), "already in row 2"),
    ],
)
def test_a_bad_fleet(tmp_path, edit, words):
    problems = problems_of(read_edited, tmp_path, fleets=[edit])
    assert any((p.row, p.column) == edit[:2] and words in p.message for p in problems)


def test_a_long_cycle_is_spelt_out(tmp_path):
    (problem,) = problems_of(read_edited, tmp_path, [(2, "NHA", "003000001")])
    assert all(niin in problem.message for niin in ("cycle", "000857707", "002000001", "003000001"))


def test_one_pass_lists_cell_and_cross_row_problems_of_both_tables(tmp_path):
    edits = [(9, "TAT", "x"), (3, "TMS", "GAMMA"), (8, "PRICE", 1), (None, "MRF", None)]
    problems = problems_of(read_edited, tmp_path, edits, [(3, "MTTR", -1)])
    assert [(p.row, p.column) for p in problems] == [(1, None), (3, "TMS"), (8, "PRICE"), (9, "TAT"), (3, "MTTR")]


def test_the_message_shows_twenty_problems_and_a_count():
    with pytest.raises(rbs.InputError, match=r"(?s)^25 problems.*row 19,.*and 5 more$"):
        one_fleet([{"NIIN": f"P{at}", "MRF": -1} for at in range(25)])


def test_the_navys_columns_give_the_same_site():
    candidates, fleets = two_fleets_frames()
    hundreds = candidates["TMS"].map(fleets.set_index("TMS")["FLIGHT_HOURS"]) / 100
    navy = candidates.assign(OST=candidates["OST"] - 8, WHSL_DELAY=8)
    navy = navy.rename(columns={"TMS": "WS", "TAT": "IMA_RPR_TM", "OST": "HP_OST", "PRICE": "Unit Price"})
    ws = fleets.rename(columns={"AIRCRAFT": "WS_NUMBER", "AO_GOAL": "FMC_GOAL"}).drop(columns="FLIGHT_HOURS")
    expected = pytest.approx(ao_of(two_fleets()))
    assert ao_of(rbs.Site.from_frames(navy, ws.assign(War_FHRS=[27, 15]))) == expected
    assert ao_of(rbs.Site.from_frames(navy.assign(MC=hundreds * candidates["QPA"]), ws)) == expected


def test_mtbf_with_nrts():
    site = one_fleet([{"NIIN": "A", "MRF": None, "RPF": None, "MTBF": 50, "NRTS": "25%", "TAT": 2, "OST": 10}])
    assert rbs.evaluate(site, {}).parts["pipeline"][0] == pytest.approx(2 * (0.75 * 2 + 0.25 * 10))


@pytest.mark.parametrize(("fleet", "days"), [({}, 20), ({"OST": 7}, 7)])
def test_ost_falls_back_to_the_fleets_and_then_to_twenty(fleet, days):
    site = one_fleet([{"NIIN": "A", "MRF": 1, "OST": None}, {"NIIN": "B", "MRF": 1, "OST": 0}], **fleet)
    assert rbs.evaluate(site, {}).parts["pipeline"].tolist() == [days, 0]


@pytest.mark.parametrize("goal", [0.6, 60, "60%", " 60 % "])
def test_three_ways_to_write_a_goal(goal):
    assert one_fleet([{"NIIN": "A"}], AO_GOAL=goal).fleets["AO_GOAL"][0] == 0.6


def test_children_of_a_parent_that_is_never_repaired_are_dropped_with_a_warning():
    rows = [{"NIIN": "W", "MRF": 1}, {"NIIN": "S", "NHA": "W", "RPF": 1}, {"NIIN": "T", "NHA": "S", "MRF": 1}]
    site = one_fleet(rows)
    assert rbs.evaluate(site, {}).parts["pipeline"].tolist() == [1, 0, 0]
    assert [warning.row for warning in site.warnings] == [1, 2]


def test_a_repeated_row_is_counted_and_warned_of():
    site = one_fleet([{"NIIN": "A", "MRF": 1}] * 2)
    assert rbs.evaluate(site, {}).parts["pipeline"].tolist() == [2]
    assert "both rows were counted" in str(site.warnings[0])


def test_a_sites_own_tables_make_the_same_site_and_are_copies():
    site = two_fleets()
    edited = site.candidates
    edited.loc[0, "MRF"] = 99
    assert ao_of(rbs.Site.from_frames(site.candidates, site.fleets)) == ao_of(site)


def test_identifiers_that_pandas_read_as_numbers():
    frames = (pd.read_csv(TWO_FLEETS / name) for name in ("candidates.csv", "fleets.csv"))
    assert ao_of(rbs.Site.from_frames(*frames)) == ao_of(two_fleets())


def test_every_form_of_stock_list():
    site = one_fleet([{"NIIN": "000000007", "ALLOWANCE": 2}, {"NIIN": "B"}])
    table = pd.DataFrame({"niin": ["000000007", "B"], "stock": [2, None]})
    for stock in (None, {7: 2}, {"00-000-0007": np.int64(2)}, pd.Series({"7": 2}), table, table.set_index("niin")):
        assert rbs.evaluate(site, stock).stock.to_dict() == {"000000007": 2, "B": 0}


@pytest.mark.parametrize(
    ("stock", "words"),
    [
        (None, "no stock list"),
        ({"Z": 1}, "'Z' is not a candidate"),
        ({"A": -1}, "negative"),
        ({"A": 0.5}, "whole"),
        ({"A": 1, "a": 2}, "differs from 1"),
        (pd.DataFrame({"NIIN": ["A"], "COUNT": [1]}), "no ALLOWANCE column"),
    ],
)
def test_a_bad_stock_list(stock, words):
    (problem,) = problems_of(rbs.evaluate, one_fleet([{"NIIN": "A"}]), stock)
    assert words in str(problem)

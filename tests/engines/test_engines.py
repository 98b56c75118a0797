import itertools
import json

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

import rbs
from rbs.engines.example import f414
from rbs.engines.fleet import read_fleet
from rbs.engines.kernel import advance
from rbs.engines.lifetime import Lifetime
from rbs.engines.shops import _best_match
from rbs.engines.state import EMPTY, YEAR, Event
from rbs.tables.naming import Naming
from tests.support import ROOT, problems_of, run

F414 = ROOT / "candidate_files" / "f414.xlsx"


def one_aircraft(spares=(0, 0), depot=0, module=(), **programme):
    """It flies 2 hours every day, and its one module has a 100-hour limit."""
    settings = {
        "ENGINES_PER_AIRCRAFT": 1,
        "FLIGHT_DAYS": 7,
        "FLIGHT_HOURS": 2,
        "TROUBLESHOOT_HOURS": 3,
        "REMOVE_HOURS": 2,
    }
    settings |= {"INSTALL_HOURS": 4, "INSPECT_HOURS": 5, "BUILD_DAYS": 2, "ENGINE_PRICE": 10, "YEARS": 1}
    core = {"MODULE": "Core", "PRICE": 4, "REMOVAL_HOURS": 1, "WORK_DAYS": 20, "REPAIR": "constant", "LIFE": "constant"}
    return {
        "Programme": pd.DataFrame([settings | programme]),
        "Modules": pd.DataFrame([core | dict(module)]),
        "HighTimes": pd.DataFrame([{"MODULE": "Core", "HOURS": 100}]),
        "Sites": pd.DataFrame([{"SITE": "Base", "AIRCRAFT": 1, "TRANSIT_DAYS": 3}]),
        "Allowances": pd.DataFrame([("Base", *spares), ("Depot", 0, depot)], columns=["SITE", "ENGINES", "Core"]),
    }


@pytest.mark.parametrize(
    ("tables", "removals", "hours_down"),
    [
        # 50 flights; then 5 hours to remove, 6 to strip, 26 days round the depot, 2 to build and 4 hours to install.
        # It flies again 29 days after its last flight, so a cycle is 78 days and four end within the year.
        (one_aircraft(), 4, 5 + 6 + 26 * 24 + 48 + 4),
        (one_aircraft(depot=1), 6, 5 + 6 + 3 * 24 + 48 + 4),
        (one_aircraft(spares=(0, 1)), 6, 5 + 6 + 48 + 4),
        (one_aircraft(spares=(1, 0)), 7, 5 + 4),
        # With failures after 62 hours and a 40-hour window, every removal resets the limit too.
        (one_aircraft(spares=(1, 0), module={"MTBR": 62}, BUILD_WINDOW=40), 11, 5 + 4),
    ],
)
def test_one_aircraft_worked_by_hand(tables, removals, hours_down):
    result = rbs.simulate_engines(tables, replications=1, seed=3)
    assert result.sites["engine_removals"][0] == removals
    assert result.ao == pytest.approx(1 - removals * hours_down / YEAR)


def test_waiting_is_blamed_on_the_missing_module():
    result = rbs.simulate_engines(one_aircraft(), replications=1)
    days = result.shortages.set_index("module")["aircraft_days"]
    assert (days["Core"], days["Engine build"]) == pytest.approx((4 * 26, 4 * (6 + 48) / 24))
    assert result.years["no_wait_yet"][0] == 0
    assert rbs.simulate_engines(one_aircraft(spares=(1, 0)), replications=1).years["no_wait_yet"][0] == 1


def test_observations_replace_the_distribution():
    seen = pd.DataFrame([("core", "Work", 10)], columns=["MODULE", "MEASURE", "VALUE"])
    ours = rbs.simulate_engines(one_aircraft() | {"Observations": seen}, replications=1)
    assert ours.ao == rbs.simulate_engines(one_aircraft(), depot_days=10, replications=1).ao


@pytest.mark.parametrize(("hours", "chosen"), [(250, 300), (300, 300), (901, 900), (0, 100)])
def test_a_gap_takes_the_least_time_that_does_not_shorten_the_engine(hours, chosen):
    world = Lifetime(read_fleet(one_aircraft(spares=(0, 4)), None, Naming()).fleet).start(0, 0)
    world.modules["next_limit"][1:] = left = [500, 100, 900, 300]
    assert left[_best_match(world._replace(modules=world.modules.view(np.recarray)), 0, hours) - 1] == chosen


def test_without_failures_the_baseline_gives_the_published_ao():
    assert rbs.simulate_engines(F414, failures=False, replications=10).ao == pytest.approx(0.8306, abs=0.02)


def items(lists):
    return [item for row in lists for item in row[1 : 1 + row[0]]]


@given(st.integers(0, 10**6), st.booleans(), st.integers(1, 4))
def test_engines_and_modules_are_conserved(seed, cannibalize, each):
    tables, random = f414(), np.random.RandomState(seed)
    tables["Programme"] = tables["Programme"].assign(ENGINES_PER_AIRCRAFT=each, CANNIBALIZE=cannibalize, ENTRY_WEEKS=0)
    tables["Sites"]["AIRCRAFT"] = random.randint(1, 6, 10)
    tables["Allowances"].iloc[:, 1:] = random.randint(3, size=(11, 7)) * (np.arange(77).reshape(11, 7) != 70)
    life = Lifetime(read_fleet(tables, None, Naming()).fleet)
    world = life.start(seed, 0)
    for years in (0.7, 3, 9):
        advance(world, life.rules, years * YEAR)
        due = {event: [] for event in Event}
        for at in world.calendar.buckets[world.calendar.buckets != -1]:
            while at != -1:
                due[world.calendar.notes[at]["kind"]].append(world.calendar.notes[at]["subject"])
                at = world.calendar.notes[at]["next"]
        whole = [*world.fitted[world.fitted != EMPTY], *items(world.spares), *due[Event.OPENED], *due[Event.BUILT]]
        assert sorted(whole + items(world.opened)) == list(range(len(world.inside)))
        assert (world.inside[whole] != EMPTY).all()
        loose = items(world.good) + items(world.depot_stock) + due[Event.REPAIRED] + due[Event.DELIVERED]
        assert sorted([*world.inside[whole].ravel(), *loose]) == list(range(len(world.modules)))
        assert all(world.aircraft["lacking"] == (world.fitted == EMPTY).sum(axis=1))
        if cannibalize and each == 2:
            for line in world.waiting:
                assert (world.aircraft["lacking"][line[1 : 1 + line[0]]] == 1).sum() <= 1


def test_the_experiments_move_ao_the_way_that_they_must():
    result = rbs.simulate_engines(F414, years=6, experiments=True, replications=4)
    ao = result.cases.set_index("case")["ao"]
    longer = [ao[f"Lives longer by {hours} h"] for hours in (250, 500, 1000)]
    assert ao["No cannibalization"] < ao["Baseline"] < longer[0] < longer[1] < longer[2] < ao["No failures"]
    assert ao["Baseline"] < ao["Without other time"] < ao["Work time only"]
    assert ao["Depot time 200 days"] < ao["Depot time 100 days"] < ao["Depot time 25 days"]
    assert rbs.simulate_engines(F414, years=6, depot_stock={"fan": 60}, replications=4).ao > ao["Baseline"]
    assert rbs.simulate_engines(F414, years=6, replications=4, threads=1).ao == ao["Baseline"]


def test_the_search_finds_what_trying_everything_finds():
    def tables(engines, modules, depot):
        small = one_aircraft((engines, modules), depot, {"MTBR": 60, "LIFE": "exponential"}, YEARS=4)
        return small | {"Sites": small["Sites"].assign(AIRCRAFT=6)}

    found = rbs.simulate_engines(tables(0, 0, 0), goal=0.9, replications=20)
    assert found.confirmed
    grid = (
        rbs.simulate_engines(tables(*units), replications=20)
        for units in itertools.product(range(2), range(8), range(3))
    )
    assert found.cost <= min(result.cost for result in grid if result.ao - result.half_width >= 0.9)
    again = rbs.simulate_engines(tables(0, 0, 0), allowances=found.allowances, replications=20, seed=9)
    assert again.ao == pytest.approx(found.ao, abs=3 * found.half_width)
    assert "cannot be reached" in str(problems_of(rbs.simulate_engines, tables(0, 0, 0), goal=0.999)[0])


@pytest.mark.parametrize(
    ("sheet", "change", "words"),
    [
        ("Allowances", lambda t: t.drop(index=2), "row 2, column SITE: 'Oceana' has no row in the allowance"),
        ("Allowances", lambda t: t.assign(Gearbox=1), "column Gearbox: this is not a known module"),
        ("Allowances", lambda t: t.drop(columns="Fan"), "no Fan column"),
        ("Allowances", lambda t: t.assign(ENGINES=1), "the depot stocks only modules"),
        ("HighTimes", lambda t: t.replace("Combustor", "Burner"), "'Burner' is not in the module table"),
        ("Programme", lambda t: t.assign(BUILD_WINDOW=1100), "BUILD_WINDOW: '1100' hours reaches past .* Fan"),
        ("Modules", lambda t: t.assign(LIFE="Weibull"), "LIFE_SHAPE: the cell is empty"),
        ("Modules", lambda t: t.assign(REPAIR="gamma"), "Use one of: constant"),
    ],
)
def test_inconsistent_input_gets_a_located_message(sheet, change, words):
    tables = f414()
    with pytest.raises(rbs.InputError, match=words):
        rbs.simulate_engines(tables | {sheet: change(tables[sheet])})


def test_the_command(tmp_path):
    quick = ("engines", F414, "--years", 2, "--replications", 2, "--no-failures")
    first = json.loads(run(*quick, "--depot-stock", "Fan=3,HPT=1", "--json", "-o", tmp_path / "e.xlsx").stdout)
    assert [year["year"] for year in first["years"]] == [1, 2]
    assert json.loads(run(*quick, "--allowances", tmp_path / "e.xlsx", "--json").stdout)["years"] == first["years"]
    assert "sheet HighTimes, row 2" in run(*quick, "--build-window", 1500).stderr


def test_misnamed_sheets_and_columns_are_pointed_out():
    tables = f414()
    tables["Life limits"] = tables.pop("HighTimes")
    tables["Modules"] = tables["Modules"].rename(columns={"MTBR": "Mean life"})
    warnings = " ".join(map(str, read_fleet(tables, None, Naming()).findings.warnings))
    assert all(
        words in warnings for words in ("Life limits went unread", "Mean life: these numbers", "never comes off")
    )

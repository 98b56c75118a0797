import pytest

import rbs
from rbs.site import synthetic


def test_the_carrier_has_the_published_totals():
    candidates, fleets = synthetic.carrier()
    cycles = candidates["TMS"].map(fleets.set_index("TMS")["FLIGHT_HOURS"]) * candidates["QPA"] / 100
    aboard, ashore = candidates["RPF"] * cycles, candidates["MRF"] * cycles
    parts = candidates.groupby("NIIN")[["MRF", "RPF"]].sum()
    assert (len(parts), (parts.sum(axis=1) == 0).sum(), (parts["RPF"] > 0).sum()) == (3519, 1576, 1322)
    assert (fleets["AIRCRAFT"].sum(), fleets["FLIGHT_HOURS"].sum()) == (79, 18_100)
    assert (aboard + ashore).sum() == pytest.approx(8393, abs=2)
    assert aboard.sum() / 8393 == pytest.approx(0.81, abs=0.001)
    assert (aboard * candidates["TAT"]).sum() / aboard.sum() == pytest.approx(4.4, abs=0.02)


@pytest.mark.parametrize(("rows", "fleets", "levels"), [(60, 1, 2), (900, 20, 5), (9000, 4, 3)])
def test_the_generator_scales(rows, fleets, levels):
    tables = synthetic.generate(rows, fleets=fleets, levels=levels, seed=3)
    site = rbs.Site.from_frames(*tables)
    assert len(site.candidates) == pytest.approx(rows, rel=0.05)
    assert (len(site.fleets), site.warnings) == (fleets, ())
    parents, depth = {""}, -1
    while parents:
        parents, depth = set(tables.candidates["NIIN"][tables.candidates["NHA"].isin(parents)]), depth + 1
    assert depth == levels

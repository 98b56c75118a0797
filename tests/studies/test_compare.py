import json

import pytest

import rbs
from tests.support import SMALL, random_frames, reference, run


def test_edits_are_classed_scored_and_ranked():
    candidates, fleets = random_frames(5, parts=6)
    before, after = (dict(zip(candidates["NIIN"].unique(), row)) for row in ([0, 2, 1, 3, 1, 0], [2, 0, 2, 1, 1, 1]))
    result = rbs.compare(rbs.Site.from_frames(candidates, fleets), before, after)
    assert result.kinds[["parts", "units"]].to_numpy().tolist() == [[2, 3], [1, -2], [1, 1], [1, -2]]
    assert result.kinds["cost_change"].sum() == result.cost_change == result.cost - result.cost_before

    def ao(stock):
        return list(reference(candidates, fleets, stock)[1].values())

    assert result.fleets["ao_change"].tolist() == pytest.approx([b - a for a, b in zip(ao(before), ao(after))])
    weight = fleets["AIRCRAFT"] / fleets["AIRCRAFT"].sum()
    for edit in result.edits.itertuples():
        gain = weight @ ao(before | {edit.niin: edit.stock}) - weight @ ao(before)
        assert (edit.ao_change, edit.ao_per_million) == pytest.approx((gain, 1e6 * gain / edit.cost_change))
    assert result.edits["ao_per_million"].is_monotonic_decreasing


def test_the_command_takes_a_report_and_a_table(tmp_path):
    report = rbs.optimize(SMALL).to_excel(tmp_path / "a.xlsx")
    same = json.loads(run("compare", SMALL, report, report, "--json", "-o", tmp_path / "same.xlsx").stdout)
    assert (same["edits"], same["cost_change"]) == ([], 0)
    (tmp_path / "b.csv").write_text("NIIN,ALLOWANCE\n101,1\n")
    assert "range increase" in run("compare", SMALL, report, tmp_path / "b.csv", "-o", tmp_path / "r.xlsx").stdout

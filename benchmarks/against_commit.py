"""This checkout against an earlier commit, side by side: python -m benchmarks.against_commit COMMIT"""

import io
import json
import os
import subprocess
import sys
import tarfile
import tempfile
from pathlib import Path

from benchmarks.common import print_machine, print_table, timed

ROOT = Path(__file__).parent.parent
ROUNDS = 3

# The optimiser benchmark's sites. It uses only what every commit has.
SOLVING = """
import json, time, rbs
from rbs.site.synthetic import carrier, generate
shapes = ((400, 4, 3, 0.1), (6000, 6, 4, 0.1), (6000, 6, 2, 0.4), (50_000, 20, 5, 0.1))
kinds = {"3 carriers": [carrier(seed) for seed in range(3)]}
kinds |= {f"{n:,} rows, {k} levels": [generate(n, fleets=f, levels=k, common=c, seed=1)] for n, f, k, c in shapes}
seconds = {}
for name, sites in kinds.items():
    sites = [rbs.Site.from_frames(*tables) for tables in sites]
    for _ in range(3):
        start = time.perf_counter()
        for site in sites:
            for formula in ("arrows", "sherbrooke"):
                rbs.optimize(site, availability=formula)
        seconds[f"Solving {name}"] = min(seconds.get(f"Solving {name}", 1e9), time.perf_counter() - start)
print(json.dumps(seconds))
"""


def measure(tree: Path) -> dict[str, float]:
    with tempfile.TemporaryDirectory() as scratch:

        def python(*args: object) -> bytes:
            settings = os.environ | {"PYTHONPATH": str(tree), "NUMBA_CACHE_DIR": scratch}
            line = [sys.executable, *map(str, args)]
            return subprocess.run(line, cwd=scratch, env=settings, check=True, capture_output=True).stdout

        job = ("-m", "rbs", "optimize", ROOT / "candidate_files" / "carrier.xlsx", "-o", "avcal.xlsx")
        seconds = {"Carrier, file to workbook, first run": timed(lambda: python(*job))[1]}
        seconds["The same once compiled"] = timed(lambda: python(*job), 3)[1]
        return seconds | json.loads(python("-c", SOLVING))


if __name__ == "__main__":
    print_machine()
    with tempfile.TemporaryDirectory() as earlier:
        archive = subprocess.check_output(["git", "archive", sys.argv[1], "rbs"], cwd=ROOT)
        with tarfile.open(fileobj=io.BytesIO(archive)) as files:
            files.extractall(earlier, filter="data")
        rounds = [(measure(Path(earlier)), measure(ROOT)) for _ in range(ROUNDS)]
    rows = []
    for task in rounds[0][0]:
        before, now = (min(pair[side][task] for pair in rounds) for side in (0, 1))
        rows.append([task, f"{before:.2f} s", f"{now / before:.2f}×"])
    print_table(["Task", f"At {sys.argv[1]}", "Time now"], rows)

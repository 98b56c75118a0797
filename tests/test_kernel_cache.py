import os
import shutil
import subprocess
import sys

from tests.support import ROOT, SMALL


def test_machine_code_is_cached_outside_the_package_and_never_stale(tmp_path):
    shutil.copytree(ROOT / "rbs", tmp_path / "rbs", ignore=shutil.ignore_patterns("__pycache__"))
    (tmp_path / "stock.csv").write_text("NIIN,ALLOWANCE\n101,1\n")
    environment = os.environ | {"NUMBA_CACHE_DIR": str(tmp_path / "cache")}

    def evaluate():
        command = [sys.executable, "-m", "rbs", "evaluate", str(SMALL), "--stock", "stock.csv", "--json"]
        return subprocess.run(command, cwd=tmp_path, env=environment, capture_output=True, text=True, check=True)

    first, second = evaluate(), evaluate()
    assert "Compiling" in first.stderr
    assert (second.stderr, second.stdout) == ("", first.stdout)
    assert not list((tmp_path / "rbs").rglob("*.nbi"))

    # The kernel that is cached lives in another file, so numba alone would miss this change.
    callee = tmp_path / "rbs" / "analytic" / "availability.py"
    callee.write_bytes(callee.read_bytes().replace(b"math.log1p(x)", b"math.log1p(2 * x)"))
    assert evaluate().stdout != first.stdout

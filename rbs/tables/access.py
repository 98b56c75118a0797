"""Access databases, read through the mdbtools programs."""

import csv
import io
import os
import re
import shutil
import subprocess
from pathlib import Path
from typing import Any

import numpy as np

from rbs.tables import limits
from rbs.tables.grid import Grid
from rbs.tables.problems import refuse

_EXPORT = "in Access, use External Data > Export > Excel on each table and give rbs those files"


def is_access(data: bytes) -> bool:
    return data[4:19] in (b"Standard Jet DB", b"Standard ACE DB")


class Database:
    def __init__(self, path: Path, file: str) -> None:
        self._path, self._file = path, file
        self.names = [name for name in self._run("mdb-tables", "-1").splitlines() if name]

    def grid(self, name: str) -> Grid:
        """Rows are numbered as Access numbers its records."""
        text = self._run("mdb-export", "-b", "strip", table=name)
        rows: list[list[Any]] = list(csv.reader(io.StringIO(text, newline="")))
        limits.check_extent(len(rows), len(rows[0]) if rows else 0, self._file, name)
        # A Single that was typed as 0.05 is exported as 0.050000001. Its shortest form is what was meant.
        singles = re.findall(r"^\s*\[(.+)\]\s+Single\b", self._run("mdb-schema", f"--table={name}"), re.MULTILINE)
        for column in (at for at, title in enumerate(rows[0] if rows else ()) if title in singles):
            for row in rows[1:]:
                row[column] = float(str(np.float32(row[column]))) if row[column] else ""
        return Grid(rows, self._file, name, delimiter=",", first_row=0)

    def _run(self, program: str, *options: str, table: str | None = None) -> str:
        found = shutil.which(program)
        if found is None:
            remedy = f"Install it (apt install mdbtools, or brew install mdbtools); or, {_EXPORT}."
            raise refuse("reading an Access database needs mdbtools, which is not installed", remedy, self._file)
        command = [found, *options, "--", str(self._path), *([table] if table else [])]
        done = subprocess.run(command, capture_output=True, env=os.environ | {"LC_ALL": "C.UTF-8"}, check=False)
        if done.returncode != 0:
            cause = done.stderr.decode(errors="replace").strip().partition("\n")[0] or "it may be damaged or encrypted"
            raise refuse(f"the database cannot be read ({cause})", f"Compact and repair it; or, {_EXPORT}.", self._file)
        return done.stdout.decode(errors="replace")

"""Choosing one header for each column, where several name it."""

from collections.abc import Callable, Sequence
from typing import Any

from rbs.tables.grid import is_blank
from rbs.tables.headers import Claim, Header
from rbs.tables.naming import Naming
from rbs.tables.problems import Findings, Problem


def strongest(headers: Sequence[Header]) -> list[Header]:
    """Each column's strongest claim, in the file's order."""
    ranked = sorted(headers, key=lambda header: (header.claim, header.doubt), reverse=True)
    return sorted({header.column.name: header for header in ranked}.values(), key=lambda header: header.position)


def choose(
    headers: Sequence[Header],
    cells: Sequence[Sequence[Any]],
    naming: Naming,
    problem: Callable[[str, str], Problem],
    findings: Findings,
) -> dict[str, Header]:
    """A template's empty column gives way to a filled one under an ordinary name."""
    rivals: dict[str, list[Header]] = {}
    for header in sorted(headers, key=lambda header: (header.claim, header.doubt, header.position)):
        rivals.setdefault(header.column.name, []).append(header)
    chosen = {}
    for name, claims in rivals.items():
        first = claims[0]
        filled = [header for header in claims if not all(map(is_blank, cells[header.position]))]
        if first.claim is not Claim.NAMED and filled and filled[0].claim is Claim.ORDINARY:
            first, claims = filled[0], filled
        chosen[name] = first
        for other in claims[1:]:
            is_idle = other.claim is Claim.ORDINARY and other not in filled
            is_settled = first.claim is Claim.NAMED and (other.claim, other.doubt) != (first.claim, first.doubt)
            if is_idle or is_settled or cells[first.position] == cells[other.position]:
                continue
            both, advice = f"columns {first.text} and {other.text} both mean {name}", naming.column_advice(name)
            if _can_prefer(first, other):
                findings.warnings.append(
                    problem(
                        f"{other.text} could also be {name}, but {first.text} was used", f"To use the other: {advice}."
                    )
                )
            else:
                findings.errors.append(problem(f"{both}, and differ", f"Delete one, or say which to use ({advice})."))
    return chosen


def _can_prefer(first: Header, other: Header) -> bool:
    """A part number beside the NIIN is ordinary; two prices are not."""
    if other.claim is not Claim.ORDINARY:
        return first.column.is_text and first.claim < other.claim
    return first.claim < other.claim or first.column.is_text or not first.column.required

"""Tables 2 to 4: every column of every row, against the orbits on up to five letters."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping
from functools import cache, partial
from itertools import product
from typing import Any

import sympy

from revpca import Field, Orbit, orbits
from revpca_proofs.examiner.claims import Correction, Evidence, require
from revpca_proofs.examiner.formula import evaluate, instances
from revpca_proofs.paper import Section
from revpca_proofs.paper.partition_tables import (
    CORRECTIONS,
    DISPLAY,
    DISPLAY_CORRECTION,
    TABLES,
    Row,
)
from revpca_proofs.paper.steps import FOUR_LETTERS

CLAIMS = Section(8)
_LETTERS = set("abcdijk")
_SYMBOLS = sympy.symbols("p_:5 R other")
_FIELD = Field.of(_SYMBOLS)


def _entry(word: str) -> str:
    return f"T({','.join(word[:3])};{word[3]})"


def _members(words: str) -> str:
    return ", ".join(map(_entry, words.split()))


def _columns(row: Row) -> dict[str, str]:
    terms = (term.split(":") for term in row.equations.split())
    sides = ["*".join([*(f"p({x})" for x in weights), _entry(word)]) for weights, word in terms]
    columns = {
        "members": _members(row.members),
        "equations": " = ".join(sides) if len(sides) > 1 else "",
        "conditions": row.conditions,
        "count": row.number,
    }
    return {name: text for name, text in columns.items() if text}


@cache
def _orbit_of(family: str, n: int) -> dict[tuple[int, ...], Orbit]:
    return {member: orbit for orbit in orbits(family, n) for member in orbit.members}


@cache
def _by_type(family: str, n: int) -> dict[str, list[Orbit]]:
    found = defaultdict(list)
    for orbit in orbits(family, n):
        found[orbit.type].append(orbit)
    return found


def _listed(
    family: str, n: int, members: str, conditions: str
) -> Iterator[tuple[dict[str, int], Orbit]]:
    """Each choice of letters that the conditions allow, with the orbit that its members must be."""
    names = sorted(set(members) & _LETTERS)
    for letters in product(range(n - 1), repeat=len(names)):
        at = dict(zip(names, letters, strict=True))
        if not conditions or evaluate(conditions, at):
            found = evaluate(members + ",", at | {"T": lambda *word: word})
            orbit = _orbit_of(family, n)[found[0]]
            require(
                set(found) == set(orbit.members),
                **at,
                listed=_words(found),
                orbit=_words(orbit.members),
            )
            yield at, orbit


def _words(entries: Any) -> str:
    return " ".join("".join(map(str, entry)) for entry in sorted(entries))


def _require_equations(text: str, at: dict[str, int], orbit: Orbit) -> None:
    *p, inside, outside = map(_FIELD, _SYMBOLS)
    named = set()

    def T(*word: int) -> Any:
        named.add(word)
        return p[word[3]] * (inside if word in orbit.members else outside)

    for _, left, right in instances(text, at | {"T": T, "p": p.__getitem__}, range(len(p))):
        show = _FIELD.expression
        require(
            left == right,
            **at,
            kernel="p(d) R on this subset",
            left=show(left),
            right=show(right),
        )
    require(named == set(orbit.members), **at, linked=_words(named), orbit=_words(orbit.members))


def _row(family: str, printed: Mapping[str, str]) -> Evidence:
    rule = printed["members"], printed.get("conditions", "")
    names = set(printed["members"]) & _LETTERS
    kinds = {orbit.type for _, orbit in _listed(family, 5, *rule)}
    for n in range(2, 7):
        listed = list(_listed(family, n, *rule))
        times = Counter(orbit for _, orbit in listed)
        of_kind = [orbit for kind in sorted(kinds) for orbit in _by_type(family, n)[kind]]
        for orbit in of_kind:
            require(times[orbit] == 1, n=n, subset=_words(orbit.members), times_listed=times[orbit])
        stated = evaluate(printed["count"], {"n": n})
        require(stated == len(of_kind), n=n, printed=stated, computed=len(of_kind))
        # With a letter to spare, so that even the least one varies.
        for at, orbit in listed if "equations" in printed and n == len(names) + 2 else ():
            _require_equations(printed["equations"], at, orbit)
    return Evidence(
        "every-n",
        "Members, equations, conditions and count match the orbits on up to five letters.",
        rests_on=[FOUR_LETTERS],
    )


def _complete(family: str, rows: list[Row]) -> Evidence:
    firsts = (row.members[:4] for row in rows)
    kinds = Counter(_orbit_of(family, 5)[tuple(map(word.index, word))].type for word in firsts)
    for orbit in _orbit_of(family, 5).values():
        require(kinds[orbit.type] == 1, type=orbit.type, rows=kinds[orbit.type])
    return Evidence(
        "every-n",
        "Each type of orbit on four letters has exactly one row.",
        rests_on=[FOUR_LETTERS],
    )


def _display(printed: Mapping[str, str]) -> Evidence:
    rules = [(printed[f"members {i}"], conditions) for i, (_, conditions) in enumerate(DISPLAY, 1)]
    covered = {orbit for rule in rules for _, orbit in _listed("r", 5, *rule)}
    missing = set(_orbit_of("r", 5).values()) - covered
    require(not missing, missing=len(missing))
    return Evidence(
        "every-n", "The subsets are exactly the orbits on four letters.", rests_on=[FOUR_LETTERS]
    )


_SHOWN = {f"members {i}": _members(words) for i, (words, _) in enumerate(DISPLAY, 1)}
CLAIMS.add(
    "display-2342",
    "The entries without s fall into these subsets under r.",
    _SHOWN,
    correction=Correction(
        "The last member of the last subset has b and c exchanged.",
        _SHOWN | {f"members {len(DISPLAY)}": _members(DISPLAY_CORRECTION)},
    ),
)(_display)

for _table, (_family, _rows) in TABLES.items():
    for _number, _printed in enumerate(_rows, 1):
        _why, _changes = CORRECTIONS.get((_table, _number), ("", {}))
        CLAIMS.add(
            f"table-{_table}.{_number}",
            f"Row {_number} of Table {_table} describes the orbits of the entries "
            f"{_entry(_printed.members[:4])} under {_family}.",
            _columns(_printed),
            correction=Correction(_why, _columns(_printed._replace(**_changes))) if _why else None,
        )(partial(_row, _family))
    CLAIMS.add(f"table-{_table}.complete", f"Table {_table} has a row for each type of subset.")(
        partial(_complete, _family, _rows)
    )

"""Tables 2, 3 and 4, and the display before Table 2, transcribed.

An entry is written as its four letters: `iijk` is T(i,i,j;k). In an equation, `ij:iijk` is
p(i) p(j) T(i,i,j;k). Counts are in n, the size of the whole alphabet.
"""

from typing import NamedTuple


class Row(NamedTuple):
    members: str
    equations: str
    conditions: str
    number: str


_ORDERED_PAIRS = "(n-1)*(n-2)"
_PAIRS = "(n-1)*(n-2)/2"
_ORDERED_TRIPLES = "(n-1)*(n-2)*(n-3)"
_TRIPLES = "(n-1)*(n-2)*(n-3)/2"
_QUADRUPLES = "(n-1)*(n-2)*(n-3)*(n-4)"
_DISTINCT = "i != j != k != i"
_J_BELOW_K = "i != j and i != k and j < k"
_A_LEAST = "a < b and a < c and a < d"

_IIII = Row("iiii", ":iiii", "", "n-1")
_IIIJ = Row("iiij iiji ijii jiii", "i:iiij j:iiji j:ijii j:jiii", "i != j", _ORDERED_PAIRS)
_IJIJ = Row("ijij jiji", "i:ijij j:jiji", "i < j", _PAIRS)
_IIJJ = Row("iijj ijji jjii jiij", "i:iijj j:ijji j:jjii i:jiij", "i < j", _PAIRS)
_IKIJ = "ik:ikij jk:kiji ij:ijik jk:jiki"
_IIJK = "ij:iijk jk:ijki jk:jkii ik:kiij"
_ABCD = "abc:abcd bcd:bcda acd:cdab abd:dabc"

TABLES = {
    2: (
        "r",
        [
            _IIII,
            _IIIJ,
            _IJIJ,
            _IIJJ._replace(conditions="i != j"),
            Row("ikij kiji ijik jiki", _IKIJ, _J_BELOW_K, _TRIPLES),
            Row("iijk ijki kjii jiik", _IIJK, _DISTINCT, _ORDERED_TRIPLES),
            Row(
                "abcd bcda cdab dabc", _ABCD, f"{_A_LEAST} and b != c != d != b", f"{_QUADRUPLES}/4"
            ),
        ],
    ),
    3: (
        "rv",
        [
            _IIII,
            Row("iiij jiii", "i:iiij j:jiii", "i != j", _ORDERED_PAIRS),
            Row("iiji ijii", "i:iiji j:ijii", "i != j", _ORDERED_PAIRS),
            _IJIJ,
            Row("iijj jjii", "i:iijj j:jjii", "i < j", _PAIRS),
            Row("ijji", ":ijji", "i != j", _ORDERED_PAIRS),
            Row("iijk kjii", "i:iijk k:kjii", _DISTINCT, _ORDERED_TRIPLES),
            Row("ijik kiji", "i:ijik k:kiji", _DISTINCT, _ORDERED_TRIPLES),
            Row("ijki ikji", ":ijki :ikji", _J_BELOW_K, _TRIPLES),
            Row("jiik kiij", "j:jiik k:kiij", _J_BELOW_K, _TRIPLES),
            Row(
                "abcd dcba",
                "a:abcd d:dcba",
                "a < d and a != b != c != a and d != b and d != c",
                f"{_QUADRUPLES}/2",
            ),
        ],
    ),
    4: (
        "d4",
        [
            _IIII,
            _IIIJ,
            _IJIJ,
            _IIJJ,
            Row(
                "iijk kiij jkii ijki jiik iikj ikji kjii",
                f"{_IIJK} ij:jiik jk:kjii jk:ikji ik:iikj",
                _J_BELOW_K,
                _TRIPLES,
            ),
            Row("ijik kiji ikij jiki", _IKIJ, _J_BELOW_K, _TRIPLES),
            Row(
                "abcd dabc cdab bcda cbad badc adcb dcba",
                f"{_ABCD} abc:cbad bcd:dcba acd:adcb abd:badc",
                f"{_A_LEAST} and b < c and b < d and c != d",
                f"{_QUADRUPLES}/8",
            ),
        ],
    ),
}

# By table and row: what is wrong, and the columns that replace the printed ones.
CORRECTIONS = {
    (2, 4): (
        "Exchanging i and j gives the same subset, so each is listed twice.",
        {"conditions": "i < j"},
    ),
    (2, 6): (
        "Two members belong to another subset. The equations name the right ones.",
        {"members": "iijk ijki jkii kiij"},
    ),
    (3, 3): (
        "Both entries start and end with i, so no factor of p arises.",
        {"equations": ":iiji :ijii"},
    ),
    (4, 7): (
        "The condition on b and c misses the third of the subsets whose two least letters are "
        "opposite.",
        {"conditions": f"{_A_LEAST} and b < d and b != c != d"},
    ),
}

# The display lists a set of subsets, so it may name one subset several times.
DISPLAY = [
    *((row.members, row.conditions) for row in TABLES[2][1][:5]),
    ("iijk ijki jkii kiij", _DISTINCT),
    ("abcd bcda cdab dacb", "a != b != c != d != a != c and d != b"),
]
DISPLAY_CORRECTION = "abcd bcda cdab dabc"

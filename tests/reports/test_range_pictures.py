"""Pictures of results that are built by hand, read back pixel by pixel."""

import io

import numpy as np
import pytest
from matplotlib.colors import to_rgb
from matplotlib.image import imread
from sympy import Rational

from revpca.ranges.results import PIECE_VERDICTS, Piece, RangeErgodicity
from revpca_reports.range_pictures import COLOURS, Mark, marks, range_picture

HALF = Rational(1, 2)


def piece(verdict, *excepted, **ranges):
    exact = {name: tuple(map(Rational, ends)) for name, ends in ranges.items()}
    left_out = tuple({name: Rational(x) for name, x in part.items()} for part in excepted)
    return Piece(exact, left_out, verdict)


def result(*pieces, ends=()):
    shares = dict.fromkeys(PIECE_VERDICTS, Rational(0))
    for x in pieces:
        shares[x.verdict] += np.prod([high - low for low, high in x.ranges.values()])
    box = dict.fromkeys(pieces[0].ranges, (Rational(0), Rational(1)))
    return RangeErgodicity("unknown", box, shares, pieces, tuple(ends))


def places_of(verdict, picture):
    """The rows and columns of the pixels in a verdict's colour."""
    pixels = imread(io.BytesIO(picture))[..., :3]
    return (abs(pixels - to_rgb(COLOURS[verdict])).max(axis=2) < 0.003).nonzero()


def test_regions_have_their_places_and_areas():
    found = result(
        piece("yes", p=(0, HALF), q=(0, "1/3")),
        piece("yes", p=(0, HALF), q=("1/3", 1)),
        piece("no", p=(HALF, 1), q=("3/4", 1)),
        piece("unknown", p=(HALF, 1), q=(0, "3/4")),
    )
    yes, no, unknown = (places_of(x, range_picture(found, "")) for x in ("yes", "no", "unknown"))
    assert len(yes[0]) / len(no[0]) == pytest.approx(4, rel=0.05)
    assert len(unknown[0]) / len(no[0]) == pytest.approx(3, rel=0.05)
    assert np.median(yes[1]) < np.median(no[1]) and np.median(no[0]) < np.median(unknown[0])
    assert b"proved not ergodic (12.5%)" in range_picture(found, "", "svg")


def test_the_colours_differ_in_grey():
    greys = [np.dot(to_rgb(colour), (0.299, 0.587, 0.114)) for colour in COLOURS.values()]
    assert min(np.diff(sorted(greys))) > 0.1


def test_only_what_no_piece_proves_is_marked_as_left_out():
    found = result(
        piece("yes", {"q": 1}, {"p": 0, "q": 0}, {"p": HALF}, p=(0, HALF), q=(0, 1)),
        piece("yes", {"q": 1}, p=(HALF, 1), q=(0, 1)),
        ends=[piece("no", p=("3/4", 1), q=(1, 1))],
    )
    assert marks(found) == [
        Mark(((0, Rational(3, 4)), (1, 1)), "unknown"),
        Mark(((Rational(3, 4), 1), (1, 1)), "no"),
        Mark(((0, 0), (0, 0)), "unknown"),
    ]


def test_one_parameter_shows_open_ends_and_keeps_users_text():
    found = result(
        piece("yes", {"e": 0}, e=(0, "0.68")),
        piece("unknown", e=("0.68", "3/4")),
        piece("no", e=("3/4", 1)),
        ends=[piece("no", e=(0, 0))],
    )
    picture = range_picture(found, r"$\broken{$", "svg").decode()
    for text in ("0 &lt; e ≤ 0.68", "0.68 &lt; e &lt; 0.75", "0.75 ≤ e ≤ 1", "e = 0", r"\broken"):
        assert text in picture

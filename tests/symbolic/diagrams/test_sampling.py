import numpy as np
import pytest

from brute_force import EXAMPLES
from revpca import InputError, Kernel, ProductLaw, joint_law, parametrize, read_kernel, simulate
from revpca.models import model
from revpca.rules.rule import Rule

CELLS = [(1, 1), (2, 0), (3, 1), (4, 0), (2, 2)]


def assert_frequencies(kernel, cells, lines):
    """Six standard errors, from windows far enough apart to be nearly independent."""
    columns = np.arange(0, cells.shape[1] - 4, 6)
    letters = np.array([cells[lines[:, None] + t, columns + x // 2].ravel() for x, t in CELLS])
    for word, exact in joint_law(kernel, CELLS).probabilities.items():
        wanted = np.array([[kernel.index(letter)] for letter in word])
        frequency, chance = (letters == wanted).all(axis=0).mean(), float(exact)
        assert abs(frequency - chance) <= 6 * np.sqrt(chance / letters.shape[1]), word


@pytest.mark.filterwarnings("ignore:the kernel has zero entries")
@pytest.mark.parametrize(
    "kernel",
    [
        model("example52"),
        model("example52-r"),
        read_kernel(EXAMPLES / "markov-wide.csv"),
        read_kernel(EXAMPLES / "gas.toml"),
    ],
    ids=lambda kernel: kernel.name,
)
def test_frequencies_match_the_exact_marginals(kernel):
    assert_frequencies(kernel, simulate(kernel, 900, 900, seed=1).cells, np.arange(0, 890, 10))
    # The first lines alone show whether the start is stationary.
    starts = np.hstack([simulate(kernel, 1200, 3, seed).cells for seed in range(10)])
    assert_frequencies(kernel, starts, np.array([0]))


def test_running_the_rotated_kernel_itself_keeps_its_law():
    kernel = model("example52-r")
    assert_frequencies(
        kernel, simulate(kernel, 1200, 3000, seed=1, ring=True).cells, np.arange(200, 2990, 10)
    )


@pytest.mark.parametrize("ring", [False, True])
@pytest.mark.parametrize(("width", "steps"), [(9, 14), (5, 3)])
def test_each_cell_is_drawn_from_its_three_parents(ring, width, steps):
    kernel = Kernel(lambda a, b, c, d: int(d == (a + 2 * b + 3 * c) % 5), 5)
    with pytest.warns(UserWarning, match="several"):
        cells = np.asarray(simulate(kernel, width, steps, seed=1, ring=ring), dtype=int)
    assert cells.shape == (steps, width)
    for t in range(2, steps):
        for j in range(width) if ring else range(1, width - 1):
            a, c = (cells[t - 1, (j + t % 2 + side) % width] for side in (-1, 0))
            assert cells[t, j] == (a + 2 * cells[t - 2, j] + 3 * c) % 5


def test_seeds_and_missing_laws():
    kernel = parametrize("any", 2).sample(seed=1)
    first, again, other = (simulate(kernel, 30, 30, seed) for seed in (1, 1, 2))
    assert first.law is None
    assert (first.cells == again.cells).all()
    assert (first.cells != other.cells).any()
    with pytest.raises(InputError, match="q, r"):
        simulate(model("eight-vertex"), 9, 9)


@pytest.mark.parametrize("ring", [False, True])
@pytest.mark.parametrize(("neighbours", "leftmost"), [(2, 0), (3, -1), (4, -1), (5, -2)])
def test_a_rule_draws_each_cell_from_its_neighbours_in_order(ring, neighbours, leftmost):
    table = np.random.default_rng(1).integers(3, size=(3,) * neighbours)
    rule = Rule(lambda *face: int(face[-1] == table[face[:-1]]), 3, neighbours)
    for width in (1, 11) if ring else (11,):
        cells = simulate(rule, width, 9, seed=1, ring=ring).cells
        for t in range(1, 9):
            for j in range(width) if ring else range(2, width - 2):
                parents = (cells[t - 1, (j + leftmost + i) % width] for i in range(neighbours))
                assert cells[t, j] == table[*parents]


def test_a_window_of_a_rule_has_no_boundary():
    wide, narrow = (simulate(model("eca30"), w, 20, initial="single").cells for w in (61, 5))
    assert (wide[:, 28:33] == narrow).all()
    assert wide[:3, 28:33].tolist() == [[0, 0, 1, 0, 0], [0, 1, 1, 1, 0], [1, 1, 0, 0, 1]]


@pytest.mark.parametrize("ring", [False, True])
def test_a_start_from_a_word(ring):
    def first_lines(automaton, initial):
        return simulate(automaton, 6, 7, ring=ring, initial=initial).cells[:2].tolist()

    copies_c = Kernel(lambda a, b, c, d: int(d == c), 3)
    as_rule = Rule(lambda a, c, d: int(d == c), 3, 2)
    for automaton in (copies_c, as_rule):
        assert first_lines(automaton, [1, 2, 0]) == [[1, 2, 0] * 2, [2, 0, 1] * 2]
        assert first_lines(automaton, "single") == [[0, 0, 0, 2, 0, 0], [0, 0, 2, 0, 0, 0]]
    copies_b = Kernel(lambda a, b, c, d: int(d == b), 3)
    assert first_lines(copies_b, [1, 2, 0]) == [[1, 0, 2] * 2, [2, 1, 0] * 2]
    assert first_lines(copies_b, "single") == [[0] * 6, [0, 0, 0, 2, 0, 0]]


def test_starts_that_are_refused():
    with pytest.raises(InputError, match="multiple of 3"):
        simulate(model("eca184"), 10, 5, ring=True, initial=[1, 0, 0])
    with pytest.raises(InputError, match="one start only"):
        simulate(model("eca184"), 10, 5, uniform=True, initial=[1])
    with pytest.raises(InputError, match="this is a rule"):
        simulate(model("eca184"), 10, 5, law=ProductLaw(["1/2", "1/2"]))

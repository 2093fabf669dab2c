"""Each inequality of docs/proofs/markov-ergodicity.md, on short chains whose matrices alternate.

Laws are exact rationals, and entropies are certified balls. The theorem's own constants leave so
much room that a wrong step would pass, so each step is also tested alone, for short spacings,
and the last test shows that the same comparisons do fail with a constant that is too good.
"""

import random
from collections import defaultdict
from functools import cache
from itertools import product
from math import prod

import pytest
from flint import arb, ctx, fmpq, fmpq_mat

from revpca_proofs.examiner.entropy import stretch_step, without_ends
from revpca_proofs.examiner.windows import project


@pytest.fixture(autouse=True)
def high_precision(monkeypatch):
    monkeypatch.setattr(ctx, "prec", 200)


def at_most(left, right):
    """Certified, up to a slack far below every term, which lets an exact equality pass."""
    return arb(left) < arb(right) + arb(2) ** -150


def entropy(alpha, beta):
    return sum((x * arb(x / beta[word]).log() for word, x in alpha.items() if x), arb(0))


def total_variation(alpha, beta):
    return sum(abs(alpha.get(word, 0) - beta[word]) for word in beta) / 2


def normalised(weights):
    total = sum(weights.values())
    return {word: x / total for word, x in weights.items()}


def conditionals(law, cells, given):
    """For each word on `given` that can occur: its chance, and the law of `cells` given it."""
    groups = defaultdict(dict)
    for word, x in project(law, [*given, *cells]).items():
        groups[word[: len(given)]][word[len(given) :]] = x
    return {past: (sum(x.values()), normalised(x)) for past, x in groups.items()}


class Chain:
    """A stationary chain on `size` cells, which steps by B and by F in turn.

    F is not reversible for n = 3. B is a polynomial in F, so they commute and differ.
    """

    def __init__(self, weights, size):
        self.n, self.size = len(weights), size
        self.S = range(self.n)
        self.F = fmpq_mat([[fmpq(x, sum(row)) for x in row] for row in weights])
        self.B = (self.F + 2 * self.F * self.F) / 3
        balance = [[self.F[a, b] - (a == b) for a in self.S] for b in self.S[1:]]
        solution = fmpq_mat([[1] * self.n, *balance]).solve(
            fmpq_mat([[int(a == 0)] for a in self.S])
        )
        self.rho = solution.entries()
        self.m = min(*self.F.entries(), *self.B.entries())
        self.theta = 1 - self.n * self.m
        self.ell = int((2 / (self.n**2 * self.m**3)).ceil())
        self.delta = self.m**self.ell / 2
        self.mu = self.law(size, self.B, self.F)
        self.cells = range(size)
        self.even, self.odd = self.cells[::2], self.cells[1::2]

    def law(self, size, *matrices):
        return {
            w: self.rho[w[0]] * prod(matrices[i % 2][w[i], w[i + 1]] for i in range(size - 1))
            for w in product(self.S, repeat=size)
        }

    def H(self, nu, cells, given=()):
        """H(cells | given), from its definition and not by the chain rule."""
        reference = conditionals(self.mu, cells, given)
        terms = conditionals(nu, cells, given).items()
        return sum((x * entropy(law, reference[past][1]) for past, (x, law) in terms), arb(0))

    def distances(self, nu, i, given):
        """For each word on `given`: its chance, and the total variation at cell i given it."""
        reference = conditionals(self.mu, [i], given)
        return {
            past: (chance, total_variation(law, reference[past][1]))
            for past, (chance, law) in conditionals(nu, [i], given).items()
        }

    def pieces(self, cut):
        runs = defaultdict(list)
        for i in (i for i in self.cells if i not in cut):
            runs[sum(j < i for j in cut)].append(i)
        return list(runs.values())


CHAINS = {
    "sticky": Chain([[9, 1], [2, 7]], 7),
    "alternating": Chain([[1, 4], [3, 1]], 7),
    "nearly-uniform": Chain([[6, 5], [5, 7]], 7),
    "three-letters": Chain([[2, 5, 1], [1, 2, 4], [6, 1, 2]], 5),
}


@cache
def other_law(name, kind):
    chain, rng = CHAINS[name], random.Random(7)
    if kind == "random":
        return normalised({word: fmpq(rng.randint(1, 30) ** 3) for word in chain.mu})
    if kind == "constant":  # Each line determines the other, which is the hard case.
        return {(a,) * chain.size: fmpq(1, chain.n) for a in chain.S}
    if kind == "tilted":  # Near the reference, where Pinsker's inequality is nearly sharp.
        return normalised({w: x * fmpq(21, 20) ** w.count(0) for w, x in chain.mu.items()})
    return normalised({w: x for w, x in chain.mu.items() if w[0] == 0})


@pytest.fixture(
    params=list(product(CHAINS, ("random", "constant", "tilted", "pinned"))), ids="-".join
)
def case(request):
    return CHAINS[request.param[0]], other_law(*request.param)


def test_the_chains_are_as_the_proof_assumes():
    for chain in CHAINS.values():
        assert chain.F != chain.B and chain.F * chain.B == chain.B * chain.F
        for i in chain.cells:
            assert [project(chain.mu, [i])[a,] for a in chain.S] == chain.rho
        assert min(chain.rho) >= chain.m > 0


def test_step_1_one_cell_at_a_time(case):
    chain, nu = case
    h = [chain.H(nu, [i], range(i)) for i in chain.cells]
    assert sum(h).overlaps(entropy(nu, chain.mu))
    for i in chain.cells:
        mean_square = sum(x * tau**2 for x, tau in chain.distances(nu, i, range(i)).values())
        assert at_most(mean_square, h[i] / 2)


def contraction_holds(chain, nu, ell, theta):
    """Step 2, exactly, for every cell and every word on its distant past."""
    tau = [chain.distances(nu, i, range(i)) for i in chain.cells]
    for i in chain.cells:
        known = max(i - ell + 1, 0)
        bound = defaultdict(fmpq)
        for j in range(known, i + 1):
            for past, (chance, distance) in tau[j].items():
                bound[past[:known]] += theta ** (i - j) * chance * distance
        distances = chain.distances(nu, i, range(known))
        if any(chance * x > bound[past] for past, (chance, x) in distances.items()):
            return False
    return True


@pytest.mark.parametrize("ell", [2, 3, 4])
def test_steps_2_to_4_a_sparse_set_of_cells(case, ell):
    chain, nu = case
    n, m = chain.n, chain.m
    assert contraction_holds(chain, nu, ell, chain.theta)
    h = [chain.H(nu, [i], range(i)) for i in chain.cells]
    g = [chain.H(nu, [i], range(i - ell + 1)) for i in chain.cells]
    for i in chain.cells:
        distances = chain.distances(nu, i, range(i - ell + 1)).values()
        assert at_most(g[i], 2 / m * sum(chance * x**2 for chance, x in distances))
        recent = sum(chain.theta**j * h[i - j] for j in range(min(ell, i + 1)))
        assert at_most(g[i], recent / (n * m**2))
    assert at_most(sum(g), sum(h) / (n**2 * m**3))
    for residue in range(ell):
        assert at_most(chain.H(nu, chain.cells[residue::ell]), sum(g[residue::ell]))


def test_step_4_with_the_theorems_own_spacing():
    """The chain is nearly uniform, so that the spacing is less than its length."""
    chain = Chain([[6, 5], [5, 7]], 10)
    assert chain.ell < chain.size
    nu = {(a,) * chain.size: fmpq(1, 2) for a in chain.S}
    classes = [chain.H(nu, chain.cells[residue :: chain.ell]) for residue in range(chain.ell)]
    assert at_most(sum(classes), chain.ell * entropy(nu, chain.mu) / 2)


@pytest.mark.parametrize(("ell", "residue"), [(3, 0), (3, 2), (4, 0), (4, 3)])
def test_steps_5_and_6_the_pieces(case, ell, residue):
    chain, nu = case
    cut = list(chain.cells[residue::ell])
    before, whole, even_terms, odd_terms = list(cut), [], [], []
    for piece in chain.pieces(cut):
        for _, beta in conditionals(chain.mu, piece, cut).values():
            assert min(beta.values()) >= chain.m**ell * max(beta.values())
        even, odd = ([i for i in piece if i % 2 == parity] for parity in (0, 1))
        whole.append(chain.H(nu, piece, before))
        even_terms.append(chain.H(nu, even, before + odd))
        odd_terms.append(chain.H(nu, odd, before + even))
        assert at_most(chain.m**ell * whole[-1], even_terms[-1] + odd_terms[-1])
        before += piece
    assert (sum(whole) + chain.H(nu, cut)).overlaps(entropy(nu, chain.mu))
    assert at_most(sum(even_terms), chain.H(nu, chain.even, chain.odd))
    assert at_most(sum(odd_terms), chain.H(nu, chain.odd, chain.even))


def test_step_5_the_comparison_with_the_uniform_law(case):
    chain, nu = case
    piece, cut = [1, 2, 3], [0, 4]
    references = conditionals(chain.mu, piece, cut)
    for ends, (_, alpha) in conditionals(nu, piece, cut).items():
        beta = references[ends][1]
        uniform = dict.fromkeys(beta, fmpq(1, len(beta)))

        def J(gamma, given, alpha=alpha, beta=beta):
            tilted = {word: gamma[word] * x / beta[word] for word, x in alpha.items()}
            return entropy(tilted, gamma) - entropy(project(tilted, given), project(gamma, given))

        assert at_most(J(uniform, []), J(uniform, [1]) + J(uniform, [0, 2]))
        for given in ([], [1], [0, 2]):
            scaled = len(beta) * J(uniform, given)
            assert at_most(min(beta.values()) * scaled, J(beta, given))
            assert at_most(J(beta, given), max(beta.values()) * scaled)


def factorises(chain, nu, delta):
    lines = chain.H(nu, chain.even, chain.odd) + chain.H(nu, chain.odd, chain.even)
    return bool(delta * entropy(nu, chain.mu) < lines)


def test_the_lemma(case):
    chain, nu = case
    assert factorises(chain, nu, chain.delta)


def kernel_with_cond_4(chain):
    """The law pi of the new cell, plus a dependence on b that averages to 0 under sigma."""
    T = {}
    for a, c in product(chain.S, repeat=2):
        sigma = normalised({b: chain.B[a, b] * chain.F[b, c] for b in chain.S})
        pi = normalised({d: chain.F[a, d] * chain.B[d, c] for d in chain.S})
        strength = min(pi.values()) * fmpq(9, 10)
        for b, d in product(chain.S, repeat=2):
            T[a, b, c, d] = pi[d] + strength * ((b == 0) - sigma[0]) * ((d == 0) - (d == 1))
    return T


def two_steps_forget(chain, nu, epsilon):
    """Steps 1 to 3 of the last part."""
    T, size = kernel_with_cond_4(chain), chain.size
    turned = chain.law(size, chain.F, chain.B)
    assert stretch_step(T, chain.S, chain.mu) == turned
    once = stretch_step(T, chain.S, nu)
    twice = stretch_step(T, chain.S, without_ends(once))
    D0, D1 = entropy(nu, chain.mu), entropy(once, turned)
    D2 = entropy(twice, chain.law(size - 2, chain.F, chain.B))
    stayed, new = (entropy(project(once, x), project(turned, x)) for x in (chain.even, chain.odd))
    return (
        at_most(D1 - stayed, (1 - epsilon) * (D0 - stayed))
        and at_most(epsilon * (D1 - stayed), D0 - D1)
        and at_most(epsilon * (D1 - new), D1 - D2)
        and at_most(D2, D0 / (1 + epsilon * chain.delta))
    )


def test_two_steps_remove_a_share(case):
    chain, nu = case
    epsilon = min(kernel_with_cond_4(chain).values())
    assert epsilon > 0 and two_steps_forget(chain, nu, epsilon)
    assert min(chain.mu.values()) >= chain.m**chain.size


def test_constants_that_are_too_good_fail():
    chain, nu = CHAINS["sticky"], other_law("sticky", "pinned")
    assert not contraction_holds(chain, nu, 3, chain.theta / 2)
    assert not factorises(chain, nu, fmpq(1))
    chain, nu = CHAINS["nearly-uniform"], other_law("nearly-uniform", "constant")
    assert not two_steps_forget(chain, nu, fmpq(99, 100))

"""Prove that no probability vector solves some equations, by interval arithmetic on small boxes."""

from collections.abc import Callable, Mapping, Sequence

from flint import arb

from revpca.exact.enclosures import Ball

_NARROWEST = 2**-30  # A box that is still not excluded at this width has a solution in or near it.


def excludes_every_law(
    fails: Callable[[Mapping[int, Ball]], bool], letters: Sequence[int], max_boxes: int
) -> bool:
    """Cover the laws on these letters by boxes, and halve each box until `fails` holds on it.

    `fails` gets a ball for each letter's probability, and says whether an equation is proved to
    fail throughout. False means only that the search gave up.
    """
    pending = [[(0.0, 1.0)] * (len(letters) - 1)]  # Halves of halves are exact in floats.
    for _ in range(max_boxes):
        if not pending:
            return True
        box = pending.pop()
        balls = [arb(low).union(arb(high)) for low, high in box]
        first = 1 - sum(balls, arb(0))
        if first < 0 or fails(dict(zip(letters, [first, *balls], strict=True))):
            continue
        widest = max(range(len(box)), key=lambda i: box[i][1] - box[i][0])
        low, high = box[widest]
        if high - low < _NARROWEST:
            return False
        for half in ((low, (low + high) / 2), ((low + high) / 2, high)):
            pending.append([*box[:widest], half, *box[widest + 1 :]])
    return not pending

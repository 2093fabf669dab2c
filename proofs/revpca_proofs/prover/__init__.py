"""The prover: it finds proofs of identities that hold for every alphabet.

`derivation` runs the search, which has two moves, `peeling` and `combining`, and writes a
certificate. `check` replays that certificate, and shares no code with the search. `refuting` looks
for a counterexample instead.
"""

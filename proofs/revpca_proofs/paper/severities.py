"""How much each refutation weighs, as the paper's authors would grade it.

`result`: an error of substance. A stated result is false, and the paper's own argument leads to it.
`proof`: a step is false, and the statement that it serves is true. `misprint`: a formula is wrong,
and the text around it shows what is meant.
"""

SEVERITY = {
    "theorem-60.6": "result",
    "table-1.6": "result",
    "theorem-8.step": "proof",
    # F_h and B_h are exchanged. Proposition 33 has them in the right order.
    "theorem-36.iv": "misprint",
    # p and q are exchanged, against the definition of the gases just above.
    "theorem-43": "misprint",
    # The statement repeats the formula of Lemma 69. Its proof has the right one.
    "lemma-71": "misprint",
    "display-394": "misprint",
    "display-793": "misprint",
    "display-1385": "misprint",
    "example-52.k": "misprint",
    "display-2342": "misprint",
    "table-2.4": "misprint",
    "table-2.6": "misprint",
    "table-3.3": "misprint",
    "table-4.7": "misprint",
}

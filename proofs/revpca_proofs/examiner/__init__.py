"""The examiner, which runs claims as a test runner runs tests.

It also has the tools that checks share: printed formulas that can be evaluated, and the exact laws
of finite sets of cells. Nothing here knows the paper, whose claims are in `revpca_proofs.paper`.
"""

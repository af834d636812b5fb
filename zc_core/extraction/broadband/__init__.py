"""The whole-sweep fit. Equations (D1) to (D26) are those of docs/derivation.md.

It is two fits and their combination:

    line           fits Z and Y to γ and equation 27, which gives γ, and how Zc varies with frequency
    level          fits the boards' reflections, which gives the level of Zc: its constant factor
    combination    weighs the Zc of one against that of the other

Each fit has a `model`, `priors`, a `solver`, and a `fit` that runs them. Both solvers are
loops round the one regression of `extraction/regression.py`.
"""

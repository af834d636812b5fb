"""How far off each value may be.

In: the boards, equation 27's solution and the fitted line. Out: both methods' values with 95 % intervals.
`scatter` is what the data show of noise and unlike launches, and `sensitivity` how that reaches γ and Zc.
Their product is `errors`. `asymmetry` bounds what launches do to equation 27, and `type_b` what else no
residual shows. `intervals` and `of_gamma` add it all up, as `budgets` by cause.
"""

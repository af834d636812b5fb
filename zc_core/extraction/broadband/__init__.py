"""The line as a whole: a smooth γ, and Zc across the sweep.

In: γ and equation 27 with their errors, and the boards' reflections. Out: a fitted line with its variances,
and each line's own level. There are two fits, and `line` joins them. Both carry their errors through
`variances`.

    smooth (Z and Y over frequency)     binning, line_model, line_priors, basis, regression
    level (the level of Zc)             echoes, profiles, junction, reflection_model, priors, inference,
                                        outcome
"""

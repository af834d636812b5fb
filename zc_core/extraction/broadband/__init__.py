"""The line as a whole: a smooth γ, and Zc across the sweep.

In: γ with its errors, and the boards' reflections. Out: a fitted line with its variances, and each line's
own level. There are two fits, and `line` joins them. Both carry their errors through `variances`.

    smooth (γ, and the course of Zc)    binning, line_model, basis, regression
    level (the level of Zc)             echoes, profiles, junction, reflection_model, priors, inference,
                                        outcome
"""

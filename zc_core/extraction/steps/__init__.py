"""The steps of an extraction, in their order. Only these see all that is known so far: each hands the other
folders the arrays that they need.

    pointwise            γ, equation 27 and their errors at each frequency, with the help of
        correction       which removes pads and an uncorrected second port, and
        screening        which finds resonances and bad readings
    band                 looks for the widest band in which the next step succeeds
    whole_sweep          fits the line to its `observations`, decides whether it has `connectors`,
                         and finds the `level` of Zc
    estimates            both methods' values and intervals, with the type B terms of the `budget`
    findings             the notices
"""

"""How far off each value may be, in the terms of the GUM. The derivation's budget lists every component.

    type_a          noise and unlike launches, evaluated from the scatter of the data (D6)
    sensitivity     how an error of one board reaches γ and Zc (D5)
    point_errors    the product of those two, at each frequency
    asymmetry       bounds on what launches do to equation 27 (D7)
    type_b          what no residual shows, evaluated from what is known of launches and lines
    intervals       both methods' values, and the 95 % half-widths of Zc (D23)
    of_gamma        those of α and β

A `Budget` (in `budgets`) holds 95 % half-widths by cause, and `Variances` holds variances by cause.
"""

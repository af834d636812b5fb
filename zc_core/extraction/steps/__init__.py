"""The wiring, in the order of `analysis.py`.

    pointwise     all that single frequencies show, after `correcting` and `screening` them
    band          the widest band in which `fitting` succeeds
    fitting       the line from its `constraints`, whether it has `connectors`, and then `levelling`
    estimating    both methods' values and intervals, with the `doubts` that no residual shows
    findings      the notices

Only these see all that is known so far. Each hands the other folders the arrays that they need.
"""

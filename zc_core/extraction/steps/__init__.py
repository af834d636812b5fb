"""The wiring, in the order of `analysis.py`: `pointwise`, `fitting`, `estimating`, `findings`.

Only these see all that is known so far. Each hands the other folders the arrays that they need.
"""

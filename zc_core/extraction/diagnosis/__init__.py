"""All that decides whether a value is masked.

In: values, intervals and what the fits found. Out: refusals of `lengths`, whether a method applies
(`applicability`), the `masks`, and the notices about the boards (`checks`) and the measurement (`setup`).
"""

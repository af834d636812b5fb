"""All that decides whether a value is trusted.

In: values, intervals and what the fits found. Out: refusals of `lengths`, whether a method applies
(`applicability`), the `masks`, and the `notices` that say why.
"""

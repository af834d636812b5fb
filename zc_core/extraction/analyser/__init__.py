"""Faults of the measurement that leave a mark in the S-parameters, found before any line is fitted.

In: the boards. Out: the `load_match` of a second port that was not corrected, the `time_window` that
smoothing or a gate has applied, and the `bad_readings` that no line between two launches can have given.
"""

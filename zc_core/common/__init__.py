"""The terms that every package shares: arrays, units, notices and the measurement. It imports none."""

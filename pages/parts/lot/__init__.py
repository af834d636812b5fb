"""The parts of the Lot page."""

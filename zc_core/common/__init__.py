"""What the packages share, such as arrays, units, notices and the measurement. It imports none of them."""

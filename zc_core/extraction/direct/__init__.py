"""In: the boards and γ. Out: equation 27 for any number of lines, and the ratios of the launch."""

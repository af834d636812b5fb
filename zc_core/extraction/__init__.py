"""Arrays in; γ, Zc, RLGC, trust and uncertainty out. Start reading at `analysis.analyse`."""

"""The line fit (D12, D13): a smooth, causal Z and Y that explain γ and equation 27. Start at `fit`.

model, basis    the shapes that Z and Y are made of
priors          how large each is expected to be
binning         the observations, reduced to about 80 bins a curve
solver          robust Gauss–Newton
"""

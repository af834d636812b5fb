"""The level fit (D14 to D18): the step from the port into the line, behind the launch. Start at `fit`.

reflections           the observations: each board's S11 and S21, in bins
model                 S11 as a linear function of the unknowns, built from `junction` and `profiles`
priors                how large each unknown is expected to be
solver                rounds of the regression, in which the priors adapt
outcome               what the coefficients say of the lines and their launches
"""

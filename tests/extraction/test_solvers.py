"""The level's solver beside the textbook's formulas for a Gaussian prior."""

import numpy as np
from hypothesis import given, settings
from hypothesis import strategies as st

from zc_core.extraction.broadband.level.solver import Block, infer


@settings(max_examples=20)
@given(st.integers(0, 1000), st.integers(2, 150))
def test_blocks_that_share_rows_give_the_whole_regression(seed, count):
    random = np.random.default_rng(seed)
    used = np.append(False, np.ones(count, bool))
    widths = 10 ** random.uniform(-3, 1, count + 1)
    blocks = [
        Block(0.3 * random.normal(size=90), random.normal(size=(count, 90)), random.integers(0, count, count))
        for _ in range(3)
    ]
    shares = []

    def kept(_, determined):
        shares.append(determined[used])
        return widths

    found = infer(blocks, used, widths, kept, rounds=2)

    design = np.vstack([block.rows[block.places].T for block in blocks])
    values, prior = np.concatenate([block.values for block in blocks]), np.diag(widths[used] ** -2)
    covariance = np.linalg.inv(design.T @ design + prior)
    expected = covariance @ design.T @ values
    np.testing.assert_allclose(found.coefficients, np.append(0, expected), atol=1e-8)
    np.testing.assert_allclose(found.residuals.ravel(), values - design @ expected, atol=1e-8)
    np.testing.assert_allclose(shares[0], 1 - np.diag(covariance @ prior), atol=1e-8)

    errors = found.errors(np.eye(count + 1)[1:], {"priors": used})
    np.testing.assert_allclose(errors["priors"], covariance @ prior @ covariance, atol=1e-7)
    np.testing.assert_allclose(errors["noise"], covariance @ design.T @ design @ covariance, atol=1e-7)

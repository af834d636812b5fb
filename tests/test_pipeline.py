import pandas as pd
from hypothesis import given, settings
from hypothesis import strategies as st

from zc_core.extraction import Settings
from zc_core.pipeline import Pipeline
from zc_core.reading import read_source

CHOICES = st.fixed_dictionaries(
    {
        "lengths_m": st.sampled_from([(0.05, 0.08), (0.05, 0.081)]),
        "masks_hz": st.sampled_from([(), ((1e9, 2e9),)]),
        "resonance_hz": st.sampled_from([None, (1e9, 3e9)]),
        "auto_mask": st.booleans(),
    }
)


@settings(max_examples=12)
@given(sequence=st.lists(CHOICES, min_size=3, max_size=3))
def test_what_is_kept_between_runs_changes_no_value(sma_boards, sequence):
    pipeline = Pipeline([read_source(network) for network in sma_boards.networks])
    for choices in sequence:
        again, fresh = pipeline.run(Settings(**choices)), sma_boards.extract(**choices)
        pd.testing.assert_frame_equal(again.to_frame(True), fresh.to_frame(True), rtol=1e-9, atol=0)


def test_a_line_that_is_switched_off_has_no_part_in_the_result(sma_boards):
    short, long = (read_source(network) for network in sma_boards.networks)
    result = Pipeline([short, short, long]).run(Settings((0.05, 0.0, 0.08), lines_off=[1]))
    assert (result.measurement.names, result.settings) == (("line1", "line2"), Settings((0.05, 0.08)))
    pd.testing.assert_frame_equal(result.to_frame(True), sma_boards.extract().to_frame(True))

import pytest

from run import workers


@pytest.mark.parametrize(
    ("arguments", "parallel"),
    [
        ("", True),
        ("-q -x tests", True),
        ("tests/test_units.py", False),
        ("-q tests/test_run.py::test_only_the_whole_suite_starts_workers", False),
        ("-k units", False),
    ],
)
def test_only_the_whole_suite_starts_workers(arguments, parallel):
    assert ("--numprocesses" in workers(arguments.split())) == parallel

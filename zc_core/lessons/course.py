"""The steps by number. The numbers are in people's links, so a new step goes at the end."""

from zc_core.lessons.steps import equations, failures, line, masking, one_line, paper, two_lines

STEPS = dict(
    enumerate(
        (line.STEP, one_line.STEP, two_lines.STEP, equations.STEP, failures.STEP, masking.STEP, paper.STEP),
        start=1,
    )
)
FIRST_STEP = min(STEPS)

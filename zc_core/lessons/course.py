"""The steps by number. The numbers are in people's links, so a new step goes at the end."""

from zc_core.lessons.steps import equations, failures, line, masking, one_line, paper, two_lines, whole_sweep

STEPS = {
    1: line.STEP,
    2: one_line.STEP,
    3: two_lines.STEP,
    4: equations.STEP,
    5: failures.STEP,
    6: masking.STEP,
    7: paper.STEP,
    8: whole_sweep.STEP,
}
FIRST_STEP, LAST_STEP = min(STEPS), max(STEPS)

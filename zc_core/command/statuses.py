"""The exit statuses for what went wrong. Those of a verdict, 0, 1 and 3, are in `extract.py`."""

BAD_INPUT = 2
COULD_NOT_FINISH = 4
INTERRUPTED = 130
PIPE_CLOSED = 141

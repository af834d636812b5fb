"""In: the boards and both methods. Out: 95 % intervals, by cause."""

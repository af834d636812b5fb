"""The parts of the `zc` command."""

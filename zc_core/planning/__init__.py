"""What a set of line lengths will give, before the boards are made."""

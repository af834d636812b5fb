"""A piece of work as a whole: its files and every choice made about them, saved or written up."""

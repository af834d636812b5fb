"""A piece of work as a whole: its files, every choice made about them, and the file that saves both."""

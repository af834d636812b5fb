"""One module for each kind of file. Each turns text into `Dataset`s, and `choice` picks among them."""

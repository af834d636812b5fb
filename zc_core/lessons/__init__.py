"""The lesson on the Learn page: its words, its simulated boards and its charts."""

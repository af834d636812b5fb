"""A result as Plotly figures, words, tables and files."""

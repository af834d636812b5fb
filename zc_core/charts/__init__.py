"""A result as Plotly figures and as words."""

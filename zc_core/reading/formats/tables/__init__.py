"""Tables with a column for each quantity, from analysers, solvers and spreadsheets."""

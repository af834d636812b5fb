"""In: the boards as ABCD matrices, and their lengths. Out: γ at each frequency, on its right branch."""

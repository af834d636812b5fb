"""In: γ and equation 27 with their errors. Out: a smooth line whose Zc holds across the sweep."""

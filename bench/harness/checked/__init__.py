"""The rivals that choose their own steps, and the search for their tolerances."""

"""The rivals that choose their own steps. Their equations are generated from the sweep files in bench/models."""

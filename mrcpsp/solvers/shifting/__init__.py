"""Annealing on the starts themselves, beside the hires that cover them: for costs that an earlier start can raise."""

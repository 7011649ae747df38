"""How the advice is found: drafts of the plan, each weighed by its mean cost over the same runs."""

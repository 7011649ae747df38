"""What becomes of a plan when durations stray. docs/risk.md states the rules of a run."""

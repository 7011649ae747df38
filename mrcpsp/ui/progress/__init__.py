"""Panels for a job under way: the weekly update and the baseline."""

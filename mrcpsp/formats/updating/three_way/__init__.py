"""Merges a later copy when the one before it is at hand, to tell which side made each edit."""

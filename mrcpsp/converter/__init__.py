"""Runs MPXJ, the optional Java library for planning tools' files, in a process of its own.

`process.py` is the caller's side. The other files run in that process, and only they touch Java.
"""

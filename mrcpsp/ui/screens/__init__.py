"""One screen a file, each with a `render()` that mrcpsp/ui/main.py lists."""

"""A long project as phases in a row. Each is searched on its own, and their plans and bounds add up."""

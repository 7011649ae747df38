"""The Gantt chart to plan in: its component, what a drag asks, and the panel beside it."""

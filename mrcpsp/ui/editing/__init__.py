"""What an edit does to a project. Nothing here draws, so it is all tested without a browser."""

"""What the what-if screens and panels share."""

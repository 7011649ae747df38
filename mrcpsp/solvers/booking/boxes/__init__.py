"""The bucket bound for a booking, in which each rental's units and dates are chosen too."""

"""Chooses the rentals' dates and units together with the schedule: the one search in which waiting can pay."""

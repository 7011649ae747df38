"""The bucket bound: the time-indexed LP over buckets of time, by ascent on its Lagrangian dual."""

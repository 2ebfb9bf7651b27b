"""A trace as one tree of steps, in reading order, with every printed number chosen."""

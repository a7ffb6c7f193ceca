"""Money, time, refusals, files and the page parts that every app shares."""

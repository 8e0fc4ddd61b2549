"""Candidate hot spots: many guesses at where the peak flux falls and how strong the steel is there.

A hot spot adds nothing to the pressure, so one run of the contents can carry them all. Each is heated,
judged and crept as the case's own hot spot is, but its rupture is only noted, and ends nothing.
"""

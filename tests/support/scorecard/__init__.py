"""The twin's scorecard, which benchmarks/twin_fires.py prints and tests/twin/test_scorecard.py samples.

`population`, `truth` and `sensors` make the fires with this checkout's model, and `fires` stores them.
`judging` gives them to a twin, which may be that of an older release, so it imports none of those three.
`scoring` defines the measures, `release` keeps those of the release, and `report` prints both.
"""

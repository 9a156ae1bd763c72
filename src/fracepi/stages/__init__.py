"""The analyses. A folder declares one in `stage.py`, computes it in `compute.py` and shows it in `show.py`."""

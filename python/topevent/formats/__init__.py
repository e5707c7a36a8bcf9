"""The readers of model files. The table of formats is in _load.py."""

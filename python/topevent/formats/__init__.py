"""The readers and writers of model files, which are listed in _load.py and _save.py."""

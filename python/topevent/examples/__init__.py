"""The models and worksheets that `topevent example` writes out."""

"""The models that `topevent example` writes out."""

"""The `topevent` command. Nothing here is for use from Python."""

from ._main import _run as _run

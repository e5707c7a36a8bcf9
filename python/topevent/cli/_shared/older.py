"""Spellings of options that earlier releases had. They work for ever, but help leaves them out."""

from __future__ import annotations

import argparse


def add(group: argparse._ActionsContainer, flag: str, option: argparse.Action) -> None:
    """Let `flag` do what `option`, which takes one value, does."""
    group.add_argument(flag, dest=option.dest, type=option.type or str, help=argparse.SUPPRESS)

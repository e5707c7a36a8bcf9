"""Make MkDocs read the manual's Markdown as GitHub does."""

import re

FILE_BLOCK = re.compile(r"^( *)```(\w+) (\S+)$", re.MULTILINE)


def on_page_markdown(markdown: str, **_: object) -> str:
    """A block that opens with "csv NAME" is a file to save. Its name becomes the block's title."""
    return FILE_BLOCK.sub(r'\1```\2 title="\3"', markdown)

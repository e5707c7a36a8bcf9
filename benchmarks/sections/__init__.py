"""One comparison a file. Each has `run(suite)`, which yields rows."""

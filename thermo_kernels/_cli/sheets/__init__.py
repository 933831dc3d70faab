"""The work of `eval`: read a file, choose its input columns, read its rows, and add the results."""

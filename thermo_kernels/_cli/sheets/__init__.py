"""Spreadsheets of states, as people really save them: reading, recognising columns and numbers, and writing."""

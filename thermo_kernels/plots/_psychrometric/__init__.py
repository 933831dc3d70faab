"""The psychrometric chart: its window, lines, scales and processes."""

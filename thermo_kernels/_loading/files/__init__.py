"""Reading fluid files, built in or the user's own."""

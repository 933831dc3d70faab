"""The public classes and the catalog: names, results and messages, with no arithmetic of their own."""

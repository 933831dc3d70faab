"""The boundary of a true mixture, whose two phases differ in composition."""

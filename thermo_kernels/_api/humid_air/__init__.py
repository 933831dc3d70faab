"""What lies behind the module `humid_air`."""

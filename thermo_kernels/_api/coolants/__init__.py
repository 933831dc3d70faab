"""`coolant` and `Coolant`: glycols, brines and heat-transfer oils."""

"""What all kinds of boundary share: the saturation curves, and the lever rule between them."""

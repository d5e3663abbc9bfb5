"""Files that guide a method: fault sticks and weights, ties, and the model velocity."""

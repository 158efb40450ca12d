"""Why an answer is right, for a person to read: a derivation, or a walk through the model."""

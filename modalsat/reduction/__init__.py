"""Says the further operators and logics in the fifteen logics, and turns the models back."""

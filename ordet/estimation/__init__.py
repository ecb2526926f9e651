"""What a least-squares fit is made of: the solver, blunders, and linking passes."""

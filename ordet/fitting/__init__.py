"""What a least-squares fit is made of: measurements, motion, the solver, blunders and linking."""

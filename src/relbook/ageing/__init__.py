"""How laws and samples age: hazard shapes, residual life, total time on test, orders and burn-in."""

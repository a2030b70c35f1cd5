"""Hassan and Alohali (2018): s-out-of-k reliability with GLFR strength and stress."""

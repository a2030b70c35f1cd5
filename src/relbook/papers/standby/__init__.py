"""Hassan: an N-M cold-standby system with GLFR distributions under progressive censoring."""

"""Hassan: an N-M cold-standby system with GLFR laws under progressive censoring."""

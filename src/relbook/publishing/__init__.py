"""The claims ledger, what a chapter shows, running notebooks and building the site."""

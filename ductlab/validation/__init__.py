"""Every method against independent answers, and the paper's claims beside our results."""

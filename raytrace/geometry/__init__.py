"""What all the tracers share: ray paths, where they meet a receiver, and where terrain stops them."""

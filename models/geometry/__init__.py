"""Working outlines, their no-fit sets, and the regular boards that they lie on."""

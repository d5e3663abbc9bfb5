"""The structural framework: fault surfaces, their throws, and where they cut horizons."""

"""What every method made of numbered blocks shares: the driver, intervals and progress."""

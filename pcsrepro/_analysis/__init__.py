"""Many runs: making, storing and comparing them."""

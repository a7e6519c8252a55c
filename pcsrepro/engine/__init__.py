"""What all compiled methods share. Nothing here is particular to one of them."""

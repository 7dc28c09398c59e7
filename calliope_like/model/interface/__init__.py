"""What `Model` has for Calliope's users: `backend`, to look into a built problem and change it, and older calls."""

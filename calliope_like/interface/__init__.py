"""`Model.backend`: looking into a built problem and changing it, under the names that Calliope's users know."""

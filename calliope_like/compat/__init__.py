"""What scripts written for Calliope import and call. `aliases` serves these modules at Calliope's import paths."""

"""Reads users' files into a `Source`: sparse inputs, merged math and settings. Parses and labels; computes nothing."""

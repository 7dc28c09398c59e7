"""Odds and ends, at the paths that Calliope has them."""

from calliope_like.compat.util import logging

__all__ = ["logging"]

"""Odds and ends, at the paths that Calliope has them."""

from calliope_like.util import logging

__all__ = ["logging"]

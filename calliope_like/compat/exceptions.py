"""The errors and warnings, where Calliope's users look for them."""

from calliope_like.errors import BackendError, BackendWarning, ModelError, ModelWarning, warn

__all__ = ["BackendError", "BackendWarning", "ModelError", "ModelWarning", "warn"]

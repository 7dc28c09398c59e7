"""Any model in GNU MathProg. It has no math of its own: all of that comes from the user's model file."""

from pathlib import Path

from calliope_like.errors import ModelError, option
from calliope_like.files.mathprog import statement_names
from calliope_like.mathprog.recognition import is_model_file
from calliope_like.readers.draft import Draft
from calliope_like.readers.formulation import Formulation
from calliope_like.readers.math_files import Library
from calliope_like.readers.mathprog import fill_from_mathprog
from calliope_like.readers.request import ReadRequest


class MathProg(Formulation):
    """A MathProg model that is of no other formulation."""

    name = "mathprog"
    title = "MathProg"

    def detect(self, path: Path) -> bool:
        """Recognise any MathProg model or data file."""
        return path.is_file() and (is_model_file(path) or bool(statement_names(path)))

    def adapt_math(self, request: ReadRequest) -> Library:
        """Refuse data that comes without any equations."""
        if "base" not in request.library and not request.config["init"]["extra_math"]:
            raise ModelError(
                f"{request.path_in('source') or request.origin}: this is MathProg data, and its format is not "
                f"recognised as OSeMOSYS or energyRt. Name its model file with {option('mathprog_model')}, "
                f"or its format with {option('format')}."
            )
        return request.library

    def read_source(self, draft: Draft, path: Path, request: ReadRequest) -> None:
        """Add the sets and parameters of a data file, or of a model file's data section."""
        fill_from_mathprog(draft, path)

"""`MathDocumentation`: a model's math as a document, from Python."""

from typing import TYPE_CHECKING, Any, Literal

from calliope_like.errors import ModelError
from calliope_like.files.writing import PathLike
from calliope_like.language.typeset.html import fragment
from calliope_like.math_docs import selection, writing

if TYPE_CHECKING:
    from calliope_like.model import Model

__all__ = ["MathDocumentation"]


class MathDocumentation:
    """The typeset math of a model, which need not be built.

    Parameters
    ----------
    model : Model
        The model whose math it is.
    include : {"all", "valid"}
        With `valid`, only the components and equations that exist somewhere in this model, and the inputs they read.
    **kwargs
        Accepted as in Calliope, and without effect.

    Attributes
    ----------
    name : str
        The model's name, followed by "math".
    math
        As `model.math.build`.

    Raises
    ------
    ModelError
        If `include` is neither `all` nor `valid`, or the math has a fault.
    """

    def __init__(self, model: "Model", include: Literal["all", "valid"] = "all", **kwargs: Any) -> None:
        if include not in ("all", "valid"):
            raise ModelError(f"`include` must be `all` or `valid`, not `{include}`.")
        self.name = f"{model.name} math" if model.name else "math"
        self.math = model.math.build
        self._document = selection.model_document(model._current(), active=include == "valid")

    def write(
        self, filename: PathLike | None = None, mkdocs_features: bool = False, format: str | None = None
    ) -> str | None:
        """Save the document, or return it.

        Parameters
        ----------
        filename : str or Path, optional
            The file to write.
        mkdocs_features : bool
            In Markdown, put each formula and its YAML on tabs and fold the links, for Material for MkDocs.
        format : {"md", "tex", "html", "rst"}, optional
            By default, the suffix of `filename`.

        Returns
        -------
        str or None
            The document, if there is no `filename`.

        Raises
        ------
        ModelError
            If the format is not known, or the file cannot be written.
        """
        text = writing.render(self._document, writing.choose_format(filename, format), mkdocs_features)
        if filename is None:
            return text
        writing.write_file(text, filename)
        return None

    def _repr_html_(self) -> str:
        return fragment(entry for entry in self._document.entries if entry.formula)

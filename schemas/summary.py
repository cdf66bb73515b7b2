"""A table reduced to what the linear methods need."""

from pydantic import Field

from schemas.base import Number, Options

Matrix = list[list[Number]]


class Summary(Options):
    """The size, means and covariances of each class. Give `covariances` or `pooled_covariance`."""

    variables: list[str] = Field(examples=[["length", "width"]])
    """The p variables' names."""
    classes: list[str] = Field(examples=[["a", "b"]])
    """The G classes' names, in the model's order."""
    sizes: list[int] = Field(examples=[[50, 40]])
    """Rows in each class."""
    means: Matrix = Field(examples=[[[5.0, 3.4], [5.9, 2.8]]])
    """A row of p means for each class."""
    covariances: list[Matrix | None] | None = Field(None, examples=[None])
    """A p × p matrix for each class, with the divisor n − 1. That of a class of one row may be null or NaN."""
    pooled_covariance: Matrix | None = Field(None, examples=[[[0.2, 0.09], [0.09, 0.12]]])
    """One matrix for all the classes, with the divisor n − G."""

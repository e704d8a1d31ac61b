"""The static types that keep a generated program from failing or looping by accident."""
from dataclasses import dataclass
from enum import Enum, auto


class Simple(Enum):
    NUMBER = auto()
    INDEX = auto()  # A small whole number, never negative.
    STRING = auto()
    OBJECT = auto()  # An instance of Base or of a subclass: it has FIELDS and every method.
    CLASS = auto()  # Base or a subclass: it has every static method.
    MAP = auto()  # To numbers.
    ANY = auto()


@dataclass(frozen=True)
class Addable:
    """A number in some calls and a string in others, like the parameter that it comes from."""

    parameter: str


@dataclass(frozen=True)
class Box:
    item: "Type"


@dataclass(frozen=True)
class List:
    """Never empty."""

    item: "Type"


@dataclass(frozen=True)
class Function:
    """Calls only functions of a lower rank, so no assignment can tie an endless recursion."""

    parameters: tuple["Type", ...]
    result: "Type"
    rank: int


Type = Simple | Addable | Box | List | Function

NUMBER, INDEX, STRING = Simple.NUMBER, Simple.INDEX, Simple.STRING
OBJECT, CLASS, MAP, ANY = Simple.OBJECT, Simple.CLASS, Simple.MAP, Simple.ANY

# In a signature: whichever addable type the caller passes.
GENERIC = Addable("")
CONSTRUCTOR = Function((NUMBER,), OBJECT, 0)
FIELDS: dict[str, Type] = {"x": NUMBER, "y": NUMBER, "s": STRING, "a": ANY, "next": OBJECT}

# The most statements that one call of each rank may run. The last is for a turn of the main loop.
BUDGETS = (12, 50, 200, 800, 5000)

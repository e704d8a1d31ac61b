"""Says whether clox can compile a program."""
import re

from generator.tokens import tokens

MAX_CONSTANTS = 256
# Keywords, and the names that the typed writer gives to nothing but locals.
NO_CONSTANT = re.compile(
    r"and|class|else|false|for|fun|if|nil|or|print|return|super|this|true|var|while|[ip]\d+|\W+"
)
CONTROL = ("if", "while", "for")


def fits_clox(text: str) -> bool:
    """Errs towards no. clox takes a constant for each use of a literal, global or property."""
    functions = [0]  # The count of constants in each function that is open.
    braces: list[bool] = []  # Whether each open brace began a function.
    before_parentheses: list[str] = []
    previous = header = ""
    for word in (token[0] for token in tokens(text)):
        if word == "(":
            before_parentheses.append(previous)
        elif word == ")":
            header = before_parentheses.pop()
        elif word == "{":
            braces.append(previous == ")" and header not in CONTROL)
            if braces[-1]:
                functions[-1] += 1
                functions.append(0)
        elif word == "}":
            if braces.pop():
                functions.pop()
        elif word.startswith('"') or not NO_CONSTANT.fullmatch(word):
            functions[-1] += 2 if previous == "class" else 1
        if functions[-1] > MAX_CONSTANTS:
            return False
        previous = word
    return True

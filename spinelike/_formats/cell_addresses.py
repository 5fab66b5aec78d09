"""Between a cell's address, such as B7, and its row and column counted from 0."""

from string import ascii_uppercase, digits


def address_of(row: int, column: int) -> str:
    return f"{_letters(column)}{row + 1}"


def position_of(address: str) -> tuple[int, int]:
    letters = address.rstrip(digits)
    column = sum(26**power * (ascii_uppercase.index(letter) + 1) for power, letter in enumerate(reversed(letters)))
    return int(address[len(letters) :]) - 1, column - 1


def _letters(column: int) -> str:
    return (_letters(column // 26 - 1) if column >= 26 else "") + ascii_uppercase[column % 26]

"""A problem as sorted lines of text, so that the order in which it was built does not show."""


def _labels(blocks):
    return [f"{block.name}({','.join(block.owner)})@{text}" for block in blocks for text in block.labels.texts()]


def _number(value):
    # Sums in another order differ in their last digits.
    return f"{value + 0.0:.10g}"


def canonical_lines(problem):
    columns, matrix = _labels(problem.column_blocks), problem.matrix
    lines = [f"constant {_number(problem.offset)}"]
    for name, *numbers, is_integer in zip(
        columns, problem.cost, problem.lower, problem.upper, problem.integer, strict=True
    ):
        cost, lower, upper = map(_number, numbers)
        lines.append(f"column {name} costs {cost} in [{lower}, {upper}]{' integer' if is_integer else ''}")
    terms = [f"{_number(a)} {columns[j]}" for a, j in zip(matrix.data.tolist(), matrix.indices.tolist(), strict=True)]
    for row, name in enumerate(_labels(problem.row_blocks)):
        left = " + ".join(sorted(terms[matrix.indptr[row] : matrix.indptr[row + 1]]))
        lines.append(f"row {name}: {left} in [{_number(problem.row_lower[row])}, {_number(problem.row_upper[row])}]")
    return sorted(lines)

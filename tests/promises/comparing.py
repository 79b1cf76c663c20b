"""What it takes for today's answer to keep a release's."""

import re

# Amounts, days and times; client codes; and Persian words, which are names and symbols.
_FIGURE = re.compile(r"-?\d+(?:[,/:]\d+)*|\b[A-Z]{3,}\b|[\u0600-\u06ff]+\d*")


def released_part(found, released):
    """Today's JSON without the keys that the release did not have."""
    if isinstance(found, dict) and isinstance(released, dict):
        return {key: released_part(found[key], released[key]) for key in released if key in found}
    if isinstance(found, list) and isinstance(released, list):
        return [*map(released_part, found, released), *found[len(released) :]]
    return found


def figures_of(line):
    return [figure.replace(",", "") for figure in _FIGURE.findall(line)]


def lost_rows(found, released):
    """The released rows whose figures are on no line of today's table.

    Wording, added columns and the order of rows and columns do not matter. One line stands for one
    row only.
    """
    lines, lost = sorted(map(figures_of, found), key=len), []
    for row in sorted(filter(None, map(figures_of, released)), key=len, reverse=True):
        holding = (line for line in lines if all(line.count(f) >= row.count(f) for f in row))
        if line := next(holding, None):
            lines.remove(line)
        else:
            lost.append(row)
    return lost


def assert_same_answers(office, answers):
    for question, released in answers.items():
        found = office.ask(question)
        if "--json" in question:
            assert released_part(found, released) == released, question
        else:
            assert lost_rows(found, released) == [], "\n".join([question, *found])

"""The cells of the models' results that no formula reads. Most are only drawn, and need no formula each."""

import re
from collections.abc import Collection, Iterable

from xlcovid.workbook.engine.formulas import Formula
from xlcovid.workbook.saved.addresses import LAST_ROW, column_letters


def unread_rows(formulas: Collection[Formula], meanings: Iterable[str]) -> dict[Formula, set[int]]:
    """Of each recipe for a column, below its first. `meanings` are those of the defined names.

    Only for formulas of ours, which reach such a column by naming it, and never in a wider range.
    """
    blocks = {each: each.block for each in formulas if each.is_recipe and each.block}
    unread = {each: set(range(at.top + 1, at.bottom + 1)) for each, at in blocks.items() if at.shape[1] == 1}
    if not unread:
        return {}
    letters = {each: column_letters(each.cell[1]) for each in unread}
    reference = rf"({'|'.join(set(letters.values()))})(?:\$(\d+)(?::\$\1\$(\d+))?(?![\d:])|[$\d:])"
    texts = "\n".join({*meanings, *(each.text for each in formulas)})
    for column, top, bottom in set(re.findall(reference, texts)):
        for each in (each for each in unread if letters[each] == column):
            first, last = (int(top), int(bottom or top)) if top else (1, LAST_ROW)
            unread[each].difference_update(range(first, min(last, blocks[each].bottom) + 1))
    return {} if "OFFSET(" in texts or "INDIRECT(" in texts else unread

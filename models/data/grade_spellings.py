"""How engineers write the names of steels. Another grade of the same standard never matches."""

import re
import unicodedata

from firetwin.models.data.grades import GRADES
from firetwin.models.errors import InputError

# These are regular expressions of small letters, digits, brackets, "|" and "?" alone.
_ASTM = "(astm|asme)?s?a"
_GRADE = "(gr|grade)?"
_PRODUCT = f"({_ASTM}(182|213|240|312|358|403|789|790|815)m?{_GRADE})?"  # plate, pipe, forgings and fittings


def _austenitic(grade: str, uns: str, numbers: str) -> str:
    return f"{_PRODUCT}((aisi|ss|sus|type|tp|wp|f)?{grade}(ss)?|(uns)?{uns})|(en)?({numbers})"


_SPELLINGS = {
    "SS316": _austenitic("316", "s31600", "14401"),
    "Duplex22Cr": f"{_PRODUCT}(duplex)?(22cr|2205|(uns)?(s31803|s32205))(duplex)?|(en)?14462",
    "SA-455": f"{_ASTM}455m?",
    "SA-516-70": f"{_ASTM}516m?{_GRADE}(70|485)n?",
    "SA-106-B": f"{_ASTM}106m?{_GRADE}b",
    "SA-333-6": f"{_ASTM}333m?{_GRADE}6",
    "TC-128B": f"(aar)?tc128{_GRADE}b",
    "P355": "(en(100282|100283|102163)?)?p355(n|nh|nl1|nl2|gh)?",
    "304L": _austenitic("(304l|304304l|304l304)", "s30403", "14306|14307"),
    "316L": _austenitic("(316l|316316l|316l316)", "s31603", "14404"),
    "superduplex": f"{_PRODUCT}(superduplex(25cr|2507)?|(25cr|2507)((super)?duplex)?|sdss|f53|f55"
    "|(superduplex)?(uns)?(s32750|s32760))|(en)?(14410|14501)",
}
_GAP = "[\\s_.,/\u2010-\u2015-]*"


def _squashed(text: str) -> str:
    return re.sub(_GAP, "", unicodedata.normalize("NFKC", text)).lower()


def _spellings_of(name: str) -> str:
    return "|".join(filter(None, [_squashed(name), _SPELLINGS.get(name)]))


def grade_named(given: object) -> str:
    """The key in GRADES of a steel, whatever its letter case, spaces and punctuation."""
    typed = _squashed(str(given))  # "316" and "1.4404" may arrive as numbers
    for name in GRADES:
        if re.fullmatch(_spellings_of(name), typed):
            return name
    # Only an unfinished name earns a guess, since one letter or digit can make another grade.
    completions = [name for name in GRADES if _squashed(name).startswith(typed)]
    guess = f'did you mean "{completions[0]}"? If not, ' if len(completions) == 1 else ""
    raise InputError(
        f"not a steel that firetwin has; {guess}choose from {', '.join(GRADES)}. For another grade, name the "
        "nearest of its family and give its own tensile_strength, or give its curves as a metal of your own"
    )


def spelling_pattern() -> str:
    """What `grade_named` accepts, as a pattern for a JSON Schema, which has no flag to ignore case."""

    def as_typed(match: re.Match[str]) -> str:
        letter = match[0]
        return f"({letter if letter.isdigit() else f'[{letter}{letter.upper()}]'}{_GAP})"

    return f"^{_GAP}({re.sub('[a-z0-9]', as_typed, '|'.join(map(_spellings_of, GRADES)))})$"

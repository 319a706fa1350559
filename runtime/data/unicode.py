"""What R7RS asks of Unicode for a single character, where Python's string methods give something else.

Python has the full case mappings, which may turn one character into several, and characters need the simple ones. Its
`isalpha` means a letter, which is narrower than Unicode's Alphabetic property.
"""

from functools import cache

# The code points with the property Other_Alphabetic in Unicode 14 that have no case, which `unicodedata` does not
# record. Most of them are vowel signs.
_OTHER_ALPHABETIC = """
    5B0-5BD 5BF 5C1-5C2 5C4-5C5 5C7 610-61A 64B-657 659-65F 670 6D6-6DC 6E1-6E4 6E7-6E8 6ED 711 730-73F 7A6-7B0
    816-817 81B-823 825-827 829-82C 8D4-8DF 8E3-8E9 8F0-903 93A-93B 93E-94C 94E-94F 955-957 962-963 981-983 9BE-9C4
    9C7-9C8 9CB-9CC 9D7 9E2-9E3 A01-A03 A3E-A42 A47-A48 A4B-A4C A51 A70-A71 A75 A81-A83 ABE-AC5 AC7-AC9 ACB-ACC
    AE2-AE3 AFA-AFC B01-B03 B3E-B44 B47-B48 B4B-B4C B56-B57 B62-B63 B82 BBE-BC2 BC6-BC8 BCA-BCC BD7 C00-C03 C3E-C44
    C46-C48 C4A-C4C C55-C56 C62-C63 C81-C83 CBE-CC4 CC6-CC8 CCA-CCC CD5-CD6 CE2-CE3 D00-D03 D3E-D44 D46-D48 D4A-D4C
    D57 D62-D63 D81-D83 DCF-DD4 DD6 DD8-DDF DF2-DF3 E31 E34-E3A E4D EB1 EB4-EB9 EBB-EBC ECD F71-F81 F8D-F97 F99-FBC
    102B-1036 1038 103B-103E 1056-1059 105E-1060 1062-1064 1067-106D 1071-1074 1082-108D 108F 109A-109D 1712-1713
    1732-1733 1752-1753 1772-1773 17B6-17C8 1885-1886 18A9 1920-192B 1930-1938 1A17-1A1B 1A55-1A5E 1A61-1A74
    1ABF-1AC0 1ACC-1ACE 1B00-1B04 1B35-1B43 1B80-1B82 1BA1-1BA9 1BAC-1BAD 1BE7-1BF1 1C24-1C36 1DE7-1DF4 2DE0-2DFF
    A674-A67B A69E-A69F A802 A80B A823-A827 A880-A881 A8B4-A8C3 A8C5 A8FF A926-A92A A947-A952 A980-A983 A9B4-A9BF
    A9E5 AA29-AA36 AA43 AA4C-AA4D AA7B-AA7D AAB0 AAB2-AAB4 AAB7-AAB8 AABE AAEB-AAEF AAF5 ABE3-ABEA FB1E 10376-1037A
    10A01-10A03 10A05-10A06 10A0C-10A0F 10D24-10D27 10EAB-10EAC 11000-11002 11038-11045 11073-11074 11082
    110B0-110B8 110C2 11100-11102 11127-11132 11145-11146 11180-11182 111B3-111BF 111CE-111CF 1122C-11234 11237
    1123E 112DF-112E8 11300-11303 1133E-11344 11347-11348 1134B-1134C 11357 11362-11363 11435-11441 11443-11445
    114B0-114C1 115AF-115B5 115B8-115BE 115DC-115DD 11630-1163E 11640 116AB-116B5 1171D-1172A 1182C-11838
    11930-11935 11937-11938 1193B-1193C 11940 11942 119D1-119D7 119DA-119DF 119E4 11A01-11A0A 11A35-11A39
    11A3B-11A3E 11A51-11A5B 11A8A-11A97 11C2F-11C36 11C38-11C3E 11C92-11CA7 11CA9-11CB6 11D31-11D36 11D3A
    11D3C-11D3D 11D3F-11D41 11D43 11D47 11D8A-11D8E 11D90-11D91 11D93-11D96 11EF3-11EF6 16F4F 16F51-16F87
    16F8F-16F92 16FF0-16FF1 1BC9E 1E000-1E006 1E008-1E018 1E01B-1E021 1E023-1E024 1E026-1E02A 1E947
"""
_DOTTED_CAPITAL_I = "\u0130"  # the one character whose full lower case is two characters


def is_alphabetic(character: str) -> bool:
    if character.isascii():
        return character.isalpha()
    from unicodedata import category

    is_letter = character.isalpha() or character.isupper() or character.islower()
    return is_letter or category(character) == "Nl" or ord(character) in _other_alphabetic()


@cache
def _other_alphabetic() -> frozenset[int]:
    ranges = [[int(bound, 16) for bound in each.split("-")] for each in _OTHER_ALPHABETIC.split()]
    return frozenset(code for bounds in ranges for code in range(bounds[0], bounds[-1] + 1))


def is_white_space(character: str) -> bool:
    """Python counts four control characters as spaces, which Unicode does not."""
    return character.isspace() and not "\x1c" <= character <= "\x1f"


def simple_upper(character: str) -> str:
    """Where the full upper case is several characters, the simple one is the title case, or else there is none."""
    return _first_single(character.upper(), character.title(), character)


def simple_lower(character: str) -> str:
    return "i" if character == _DOTTED_CAPITAL_I else character.lower()


def simple_fold(character: str) -> str:
    """Where the full folding is several characters, the simple one is the lower case, or else there is none."""
    return _first_single(character.casefold(), character.lower(), character)


def _first_single(*texts: str) -> str:
    return next(text for text in texts if len(text) == 1)

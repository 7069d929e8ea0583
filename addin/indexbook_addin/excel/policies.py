"""What a company's PC may forbid: Microsoft Defender's rules for Office, and Office's own macro settings.

Both act on Excel alone, so a call from the command line succeeds in spite of them. They are read from the registry.
"""

import sys
from collections.abc import Iterator
from fnmatch import fnmatchcase
from ntpath import expandvars, normcase
from pathlib import Path

from indexbook_addin.excel import windows
from indexbook_addin.excel.building import is_signed
from indexbook_addin.excel.diagnosis import Diagnosis

_ASK = "Ask whoever manages this computer to"
_MEANWHILE = "Until then, use the plain edition or indexbook recalc"

CHILD_PROCESSES = "d4f940ab-401b-4efc-aadc-ad5f3c50688a"
WIN32_CALLS = "92e97fa1-2edf-4476-bdd6-9dd0b4dddc7b"
_STOPPING_MODES = {"1": "blocks", "6": "warns of"}  # 0 is off, and 2 only records
# In rising order of precedence: set on this PC, by device management such as Intune, and by group policy.
_LOCAL_RULES = r"Software\Microsoft\Windows Defender\Windows Defender Exploit Guard\ASR"
_MANAGED_RULES = r"Software\Policies\Microsoft\Windows Defender\Policy Manager"
_GROUP_RULES = r"Software\Policies\Microsoft\Windows Defender\Windows Defender Exploit Guard\ASR"

# In falling order of precedence. The last is the user's own choice in the Trust Center.
_OFFICE_KEYS = (
    (r"Software\Policies\Microsoft\Cloud\Office\16.0", False),
    (r"Software\Policies\Microsoft\Office\16.0", True),
    (r"Software\Policies\Microsoft\Office\16.0", False),
    (r"Software\Microsoft\Office\16.0", False),
)
_ALL_MACROS, _SIGNED_MACROS, _NO_MACROS = 1, 3, 4  # vbawarnings; by default Excel asks


def defender_rules(addin: Path, interpreter: Path) -> list[Diagnosis]:
    """The attack surface reduction rules that stop the add-in, unless its files are excluded from them."""
    rules = (
        (
            CHILD_PROCESSES,
            "Block all Office applications from creating child processes",
            "Excel starting Python",
            # A virtual environment's Python only starts the one that it was made from.
            [interpreter, Path(sys.base_prefix) / interpreter.name],
        ),
        (WIN32_CALLS, "Block Win32 API calls from Office macros", "the add-in loading the xlwings DLL", [addin]),
    )
    modes, found = _rule_modes(), []
    for rule, title, stopped, files in rules:
        needed = " and ".join(dict.fromkeys(str(file) for file in files if not _is_excluded(file)))
        if needed and modes.get(rule) in _STOPPING_MODES:
            finding = f'the rule "{title}" ({rule}) {_STOPPING_MODES[modes[rule]]} {stopped}'
            fix = (
                f"{_ASK} exclude {needed} from that rule. {_MEANWHILE}. "
                "Exclusions can be hidden from you, so if Self-test passes in Excel, this is already done"
            )
            found.append(Diagnosis("Defender", finding, fix))
    return found or [Diagnosis("Defender", "no rule that this user can read stops the add-in")]


def _rule_modes() -> dict[str, str]:
    managed = str(windows.read_key(_MANAGED_RULES, machine=True).get("asrrules", ""))
    modes = {
        **windows.read_key(rf"{_LOCAL_RULES}\Rules", machine=True),
        **{rule: mode for rule, _, mode in (entry.partition("=") for entry in managed.lower().split("|"))},
        **windows.read_key(rf"{_GROUP_RULES}\Rules", machine=True),
    }
    return {rule.strip("{} "): str(mode).strip() for rule, mode in modes.items()}


def _is_excluded(file: Path) -> bool:
    """An exclusion names a file or a folder, and may hold wildcards and environment variables."""
    listed = str(windows.read_key(_MANAGED_RULES, machine=True).get("asronlyexclusions", "")).split("|")
    for key in (_LOCAL_RULES, _GROUP_RULES):
        listed += windows.read_key(rf"{key}\ASROnlyExclusions", machine=True)
    patterns = [normcase(expandvars(entry)).rstrip("\\").replace("[", "[[]") for entry in listed if entry]
    return any(fnmatchcase(normcase(path), pattern) for path in (file, *file.parents) for pattern in patterns)


def macro_settings(addin: Path) -> list[Diagnosis]:
    """The Office settings that keep the add-in from loading."""
    return list(_macro_obstacles(addin)) or [Diagnosis("Macros", "no Office setting stops the add-in")]


def _macro_obstacles(addin: Path) -> Iterator[Diagnosis]:
    def obstacle(finding: str, is_policy: bool, request: str, own_remedy: str) -> Diagnosis:
        if is_policy:
            return Diagnosis("Macros", f"by company policy, {finding}", f"{_ASK} {request}. {_MEANWHILE}")
        return Diagnosis("Macros", finding, f"In File > Options > Trust Center > Trust Center Settings, {own_remedy}")

    sign = "sign the add-in and to trust its publisher"
    signed = is_signed(addin)
    if _setting("Common", "vbaoff")[0] == 1:
        yield obstacle("VBA is switched off for Office", True, "allow VBA for you", "")
    value, is_policy = _setting(r"Excel\Security", "disablealladdins")
    if value == 1:
        yield obstacle("Excel loads no add-ins", is_policy, "allow add-ins", "allow them under Add-ins")
    for key, name in ((r"Excel\Security", "requireaddinsig"), (r"Common\Security", "requirealwaysonmacrosig")):
        value, is_policy = _setting(key, name)
        if value == 1 and not signed:
            yield obstacle("Excel loads signed add-ins only", is_policy, sign, "lift that under Add-ins")

    # The level of macro security does not apply in a trusted location, which the start-up folder usually is.
    level = _setting(r"Excel\Security", "vbawarnings")[0]
    if level == _ALL_MACROS or (signed and level != _NO_MACROS):
        return
    effect = {_SIGNED_MACROS: "runs signed macros only", _NO_MACROS: "runs no macros"}.get(level, "asks about macros")
    finding = f"Excel does not trust its start-up folder, and elsewhere it {effect}"
    request = f"make {addin.parent} a trusted location" + ("" if level == _NO_MACROS else f", or to {sign}")
    only_by_policy = _setting(r"Common\Security\Trusted Locations", "allow user locations")[0] == 0
    value, is_policy = _setting(r"Excel\Security\Trusted Locations", "alllocationsdisabled")
    if value == 1:
        yield obstacle(finding, is_policy, request, "allow Trusted Locations")
    elif only_by_policy and not _is_trusted_by_policy(addin.parent):
        yield obstacle(finding, True, request, "")


def _setting(key: str, name: str) -> tuple[int, bool]:
    """The value in force, or -1 if there is none, and whether a policy sets it."""
    for root, machine in _OFFICE_KEYS:
        value = windows.read_key(rf"{root}\{key}", machine=machine).get(name)
        if isinstance(value, int):
            return value, "Policies" in root
    return -1, False


def _is_trusted_by_policy(folder: Path) -> bool:
    """A policy has twenty numbered places for Excel, and twenty for all of Office."""
    keys = (r"Excel\Security\Trusted Locations", r"Common\Security\Trusted Locations\All Applications")
    for root, machine in _OFFICE_KEYS[:-1]:
        for place in (rf"{root}\{key}\Location{number}" for key in keys for number in range(1, 21)):
            values = windows.read_key(place, machine=machine)
            covered = [folder, *folder.parents] if values.get("allowsubfolders") == 1 else [folder]
            if normcase(expandvars(str(values.get("path", "")))).rstrip("\\") in map(normcase, covered):
                return True
    return False

"""The words of headings and row labels, in lower case and without accents."""

import re
import unicodedata


def _set(text: str) -> frozenset[str]:
    return frozenset(text.split())


def _meanings(spellings: dict[str, str]) -> dict[str, str]:
    return {word: meaning for meaning, words in spellings.items() for word in words.split()}


NAMES = _meanings(
    {
        "T": "t temp temperature temperatur temperatura temperatuur 温度 溫度 온도",
        "p": "p pres press pressure druck druk pression presion pressione pressao 压力 壓力 圧力 압력",
        "v": "v volume",
        "rho": "rho density dichte \u03c1",
        "h": "h enthalpy enthalpie",
        "s": "s entropy entropie",
        "u": "u energy",
        "Q": "q x quality dryness dampfgehalt",
    }
)
FROM_SATURATION = _meanings(
    {
        "superheat": "superheat superheating sh uberhitzung ueberhitzung surchauffe sobrecalentamiento 过热度 過熱度",
        "subcooling": "subcooling subcool sc unterkuhlung unterkuehlung subenfriamiento 过冷度 過冷却度",
    }
)
_COMPOUND = re.compile(r"(.*?)(temperature?|temperatuur|temp|pressure|druck|druk|温度|溫度|온도|压力|壓力|圧力|압력)")
FILLERS = _set("specific internal of the de du")
QUALITY_FILLERS = _set("vapour vapor steam fraction")
ABSOLUTE = _set("abs absolute absolut absolue absoluta assoluta 绝对 絶対")
GAUGE = _set(
    "gauge gage rel relative relativ relatif relativa overpressure uberdruck ueberdruck eff effective effektiv "
    "manometric manometrica "
    "manometrique barg psig kpag mpag 表 ゲージ 게이지"
)
DIALS = _set("manometer manometre manometro manometr manometri manifold bourdon dial 压力表 壓力表 圧力計 압력계")
"""Instruments that mostly read gauge pressure."""
PERHAPS_GAUGE = _set("g e u ue")
"""These letters may mean gauge, but also the gas, the evaporator and so on."""
VACUUM = _set("vac vacuum vakuum unterdruck")
NOT_A_STATE = _set(
    "delta diff difference differential differenz drop rise loss dt dp \u03b4 superheat subcooling subcool "
    "glide approach lift error uncertainty tolerance offset std stdev sd ratio"
)
"""Words for differences and statistics, which have the units of a state but are not one."""
ASIDE = _set(
    "set setpoint sp soll target limit alarm min max design nominal ambient amb room atm atmospheric baro "
    "barometric umgebung umgebungs sat saturation dew bubble crit critical sh sc"
)
"""Words for set points, ambient values and the like, which are seldom the state in question."""
AIR_NAMES = _meanings(
    {
        "T": "drybulb tdb db dbt trockenkugel",
        "T_wb": "wetbulb twb wb wbt feuchtkugel",
        "T_dew": "dew dewpoint dewpt tdew tdp taupunkt taupunkts rosee rocio 露点",
        "RH": "rh relhum humidity hum rf feuchte luftfeuchte feuchtigkeit luftfeuchtigkeit "
        "humidite humedad 湿度 相对湿度",
        "W": "mixing wassergehalt feuchtegehalt",
        "p": "baro barometer barometric",
    }
)
AIR_WORDS = _set("air luft bulb point pt rel relative relativa ratio w x") | AIR_NAMES.keys()
"""In a log of humid air, these words name a quantity and not a place."""
NOT_OF_AIR = (NOT_A_STATE - {"ratio"}) | _set(
    "specific spezifische depression spread globe wbgt soil apparent feels chill"
)
"""Words for what only looks like an input. The specific humidity, for one, is per kilogram of humid air."""
AMBIENT = _set("ambient amb room atm atmospheric umgebung umgebungs station surface outdoor outside")
SEA_LEVEL = _set("sea sealevel slp msl mslp qnh qff altimeter")
SAME_POINT = _meanings(
    {
        "suction": "suc suct",
        "discharge": "dis disch",
        "in": "inlet",
        "out": "outlet",
        "liquid": "liq",
        "evap": "evaporator",
        "cond": "condenser",
    }
)
OPPOSITES = [_set("in out"), _set("suction discharge"), _set("evap cond"), _set("high low"), _set("hot cold")]
OTHER_UNITS = re.compile(
    r"[mu\u03bc]?s|secs?|seconds?|min|h|hrs?|hours?|d|days?|[km]?w|[km]?wh|[km]?[va]|hp|[ckm]?m|ft|in|hz|rpm|btu/h"
    r"|utc|gmt|local|(hh|yy|dd).*"
    r"|.*/(s|min|h)|[km]?j|m3|l|[%-]",
    re.IGNORECASE,
)
"""Units which show that t is a time, P a power or h a height."""
LOGGER_WORDS = _set("smp avg min max tot std wvc tmn tmx sample average inst float double real int integer string")
"""What loggers write under the units, about how each column was sampled or stored."""
MISSING = re.compile(
    r"#?n/?a|nan|null|none|nil|err(or)?|[-+]?(inf|over|under)\w*|open|fault|#.*[!?]|\W*", re.IGNORECASE
)
TIME = _set("time date timestamp datetime zeit datum record index run no")
SAYS_GAUGE = re.compile(
    r"(?<![\d\s])\s*\b(?P<unit>bar|psi|[kM]Pa) ?\(?[gü]\b|gauge pressure|\b(are|is|bar|psi|kPa)\W+gauge|überdruck"
    r"|pressures?\W+((are|is|in|as|type|mode|reference)\W+)*(gauge\W*$|rel(ative)?\b)"
    r"|relative (pressure|to (the )?(atm|amb))",
    re.IGNORECASE,
)
"""Finds a title or comment that calls the pressures gauge. A value, as in 'relief valve 25 barg', does not count."""
TOTALS = _set(
    "total totals subtotal sum summe gesamt gesamtergebnis zwischensumme somme suma soma somma totale totaal summa "
    "count std stdev stddev sd variance deviation \u03c3 ∑ 合計 合计 总计 總計 小計 小计 합계 итого"
)
MEANS = _set("mean average avg median mittel mittelwert durchschnitt moyenne promedio media gemiddelde 平均 평균")
EXTREMES = _set("min max minimum maximum")
SUMMARY_FILLERS = _set("grand sub overall standard dev st of all rows runs values value column daily general")
_WORD = re.compile(r"[A-Z]+(?![a-z])|[A-Z]?[a-z]+|\d+|[^\W\d_a-zA-Z]+|∑")


def words_of(label: str) -> list[str]:
    """Splits a label into words, and keeps their case. SuctionTemp, Saugdruck and T1 are two words each."""
    plain = re.sub("[\u0300-\u036f]", "", unicodedata.normalize("NFKD", label.replace("∆", "Δ")))
    plain = unicodedata.normalize("NFC", plain).strip()
    words = []
    for word in [plain] if plain.casefold() in NAMES else _WORD.findall(plain):
        compound = _COMPOUND.fullmatch(word.lower())
        words += [word[: compound.end(1)], compound[2]] if compound and compound[1] else [word]
    return words

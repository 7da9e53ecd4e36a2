"""Words that give a hint, in lower case and without accents. Where none does, the values decide."""

import re
import unicodedata


def folded(text: str) -> str:
    parts = unicodedata.normalize("NFKD", " ".join(text.split()).casefold())
    return "".join(each for each in parts if not unicodedata.combining(each))


def _any_of(words: str, *, whole_name: bool = False, anywhere: str = "") -> re.Pattern[str]:
    """`anywhere` has words of the scripts that leave no spaces between them."""
    choices = "|".join(words.split()).replace("_", " ")
    parts = "".join(f"|{folded(each)}" for each in anywhere.split())
    return re.compile((rf"^(?:{choices})$" if whole_name else rf"\b(?:{choices})\b") + parts)


_DAYS = "days? tage? jours? dias? giorn[oi] dag dzien день"
_WEEKS = (
    "(?:epi|iso|year|mmwr)?weeks? wk woche kw kalenderwoche meldewoche "
    "semaines? semanas? settiman[ae] tydzien неделя"
)
_MONTHS = "months? monat mois mes mese maand"
_YEARS = "years? jahr meldejahr annee ano anno jaar rok год"
_STEPS = "steps? ticks? cycles? schritt paso timesteps?"

STEP = _any_of(_STEPS)
DAY, WEEK, MONTH, YEAR = (_any_of(each) for each in (_DAYS, _WEEKS, _MONTHS, _YEARS))
DATE = _any_of(r"date\w* \w*datum fecha data timestamp дата 日付 日期")
ELAPSED = _any_of(f"{_STEPS} time t zeit temps tiempo tempo {_DAYS} {_WEEKS} {_MONTHS} {_YEARS}")
RUN = _any_of(
    "(?:replicate|replication|rep|run|iteration|simulation|sim|trial|reali[sz]ation)"
    "(?:_(?:number|id|no))? (?:random_)?seed",
    whole_name=True,
)
NEW = _any_of(
    r"new daily weekly incid\w+ neu\w* taglich\w* nouve\w+ quotidien\w* nuev[oa]s diari[oa]s nuovi "
    r"novos nieuwe nowe новые",
    anywhere="新增 新規 신규 추가",
)
SO_FAR = _any_of(
    r"cum\w* kum\w+ acumulad\w+ total\w* gesamt\w* ever", anywhere="累计 累計 累積 누적"
)
CURRENT = _any_of(r"activ\w+ aktiv\w* attual\w+ current\w* prevalen\w+ sick ill hospital\w* icu")
STATE = _any_of("infectious susceptible exposed")
SEVERAL_DAYS = _any_of(r"(?:7|14|28|seven|sieben)_?(?:d|days?|tage|jours|dias) rolling moving")
MEAN = _any_of(r"avg average mean smoothed mittel\w* moyenne media")
TOTAL = _any_of(r"\w*total\w* sum\w* gesamt\w* insgesamt all mean average итого всего 合計 合计")
ALL_TOGETHER = _any_of(
    r"(?:grand_)?total[ei]?(?:_\w+)? all(?:_\w+){0,2} alle both(?:_sexes)? overall gesamt "
    "insgesamt summe ensemble todos todas tous world global national nationwide statewide "
    "итого всего 合計 合计 总计 全国 " + folded("합계 전국"),
    whole_name=True,
)
"""A label for the sum of the other labels."""
EPI_WEEK = _any_of(r"mmwr\w* cdc epi_?week")

_CASES = (
    "cases count counts n num number confirmed positives? infected infections incidence "
    r"\w*falle anzahl\w* fallzahl\w* \w*infektionen \w*erkrankungen cas casos casi positivi "
    r"confirmad[oa]s confermati confirmes gevallen aantal przypadki случа\w+ заражен\w+ inc ili\w*"
)
CASES = _any_of(_CASES, anywhere="病例 确诊 確診 感染 陽性 확진")
ONLY_CASES = _any_of(
    rf"(?:(?:{'|'.join(_CASES.split())}|of|de|di|by|case|reported|covid|19|new|daily|weekly|neue|"
    r"nuovi|nuevos|novos|nouveaux|cum\w*|total[ei]?|gesamt|acumulados)(?:_|$))+ "
    + folded(
        "(?:新增|新規|累计|累計|신규|누적)?_?(?:病例|确诊|確診|感染者|陽性者|확진자)_?(?:数|數|人数|수)?"
    ),
    whole_name=True,
)
"""A name with nothing that narrows the cases down, as a region or an age would."""
NOT_CASES = _any_of(
    r"death\w* dead died deceased fatal\w* tote todes\w* deces deceduti muertes fallecid\w+ obitos "
    r"recover\w+ genesen\w* guariti hosp\w* icu admi\w+ test\w* tamponi vaccin\w+ doses? rate "
    r"ratio percent\w* pct per share avg average mean smoothed rolling activ\w+ current\w* days? "
    r"providers? weighted low(?:er)? up(?:per)? ci смерт\w+ умер\w+ выздоров\w+",
    anywhere="死亡 治愈 退院 検査 사망 검사 완치",
)
NO_CASE = _any_of(
    r"discarded not_a_case non_?case ruled_out excluded descartad[oa] kein_fall", whole_name=True
)
"""A label for a person in a list of cases who turned out not to be one."""
AGE = _any_of(
    "ages? alter edad eta idade leeftijd wiek vek возраст", anywhere="年龄 年齢 年齡 年代 나이 연령"
)
SEX = _any_of("sex gender geschlecht sexo sexe sesso geslacht pohlavi", anywhere="性别 性別 성별")
IDENTIFIER = _any_of(
    r"id (?:case|patient|record|object|geo|u|f)id ident\w* no nr nummer "
    r"(?:case|patient|record|row|serial)_(?:number|num) index "
    r"^case$ ^patient$ ^name$ ^fall$ ^caso$",
    anywhere="番号 编号 編號 번호",
)
PLACE_NUMBER = _any_of(
    r"\w*code codice codigo cod fips zip postal plz ags nis\d* area\d+ lat latitude lon long lng "
    r"longitude pop population\w* popdata\d* einwohner\w*",
    anywhere="コード 代码 코드",
)
ONSET = _any_of(
    r"\w*onset\w* symptom\w* \w*erkrankung\w* sintom\w* prodrome rash debut fis sin_pri",
    anywhere="发病 發病 発症 발병 증상",
)
REPORT = _any_of(
    r"report\w* notif\w* confirm\w* diagnos\w* test\w* specimen sampl\w+ collect\w* melde\w*",
    anywhere="报告 确诊 確診 公表 確定 확진",
)
AFTERWARDS = _any_of(
    r"outcome death died dead discharge\w* recover\w* birth dob geburt\w* updated? modified "
    r"muerte obito deces release\w* nasc\w*",
    anywhere="死亡 出生 退院 사망",
)
"""Dates in a list of cases that do not tell when somebody fell ill."""

CO2 = _any_of(
    r"\w*co_?2\w* carbon_?dioxide kohlen(?:stoff)?dioxid dioxyde_de_carbone di?oxido_de_carbono "
    "anidride_carbonica kool(?:stof)?dioxide koldioxid kuldioxid karbondioksid hiilidioksidi "
    r"dwutlenek_wegla oxid_uhlicity углекисл\w+ со2",
    anywhere="二酸化炭素 二氧化碳 이산화탄소",
)
PPM = _any_of("ppm")
NOT_CO2 = _any_of(
    r"t?voc\w* hcho formaldehyde? monoxide ^co_ppm$ ozone ppb hpa mbar pressure \w*druck pression "
    r"lux bq emissions? tonnes threshold limit setpoint alarm outdoor outside min max year"
)
ELAPSED_UNITS = (
    (_any_of("hours? hrs? h stunden? heures? horas? ore uur"), 1.0),
    (_any_of(r"min\w*"), 1 / 60),
    (_any_of("s secs? seconds? sekunden? secondes?"), 1 / 3600),
    (DAY, 24.0),
)
"""Each with its length in hours."""

_MONTH_NAMES = (
    "january february march april may june july august september october november december",
    "januar februar marz april mai juni juli august september oktober november dezember",
    "janner feber maerz april maj juni juli augusti september oktober november desember",
    "janvier fevrier mars avril mai juin juillet aout septembre octobre novembre decembre",
    "enero febrero marzo abril mayo junio julio agosto septiembre octubre noviembre diciembre",
    "gennaio febbraio marzo aprile maggio giugno luglio agosto settembre ottobre novembre dicembre",
    "janeiro fevereiro marco abril maio junho julho agosto setembro outubro novembro dezembro",
    "januari februari maart april mei juni juli augustus september oktober november december",
    "stycznia lutego marca kwietnia maja czerwca lipca sierpnia "
    "wrzesnia pazdziernika listopada grudnia",
    "января февраля марта апреля мая июня июля августа сентября октября ноября декабря",
)
MONTH_NUMBERS = {"mrz": 3, "mrt": 3} | {
    name[:letters]: number
    for language in _MONTH_NAMES
    for number, name in enumerate(language.split(), start=1)
    for letters in range(3, len(name) + 1)
    if name[:letters] != "jui"
}
BESIDE_A_DATE = re.compile(
    r"(?:mon|tue|wed|thu|fri|sat|sun|die|mit|don|fre|sam|son|lun|mar|mer|jeu|ven|dim|mie|jue|vie|sab|dom|gio)\w*"
    r"|mo|di|mi|do|fr|sa|so|de|del|of|st|nd|rd|th|er|г|r"
)
"""Days of the week, and small words."""

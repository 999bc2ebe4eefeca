"""What a header says, in English, Spanish, French or Portuguese."""

import re
import unicodedata
from functools import lru_cache

from fishdesk.data.readers._options import Role


def _set(text: str) -> frozenset[str]:
    return frozenset(text.split())


YEAR = _set(
    "year years yr yrs yy yyyy ano anos anio anno annee annees season temporada saison safra date fecha"
    " time timec timei timee fishingseason fishingyear fyear finyear"
    " tahun jahr jaar rok yil vuosi aasta год 年 年度 年份 년도 연도"
)
_SHORT_YEAR = _set("y t an data ar aar")
# Headers of those who may write a thousand as 1.000.
CONTINENTAL = _set("ano anos annee annees captura capturas desembarque desembarques debarquements prises")
AGE = {("age",), ("ages",), ("edad",), ("idade",), ("age", "class"), ("age", "group")}
END = _set("end fin stop")
TIMING = _set("timing fraction")
CATCH = _set(
    "catch catches ct landing landings landed yield harvest removals discard discards discarded"
    " captura capturas capture captures"
    " desembarque desembarques desembarco desembarcos descarga descargas debarquement debarquements prise prises"
    " descarte descartes rejets obsc totalcatch caton desembarcado desembarcada"
    " catture cattura sbarcato fangst fang vangst tangkapan 漁獲量"
)
# A catch that is named so is only a part of the whole.
PART = _set(
    "discard discards discarded descarte descartes rejets commercial comercial commerciale recreational recreativa"
    " industrial artisanal artesanal artisanale trawl arrastre arrasto chalut longline palangre espinhel seine cerco"
    " senne gillnet enmalle emalhe unreported unallocated misreported"
)
INDEX = _set(
    "index indices indexes indice idx ind obsi bt abundance abundancia abondance biomass biomasa biomassa biomasse"
)
_SURVEY = _set(
    "survey surveys crucero cruceros cruzeiro campana campagne campanha acoustic acustica ibts bts bits medits"
)
_RATE = re.compile(
    r"[clw]pu[ea]|^pue$|^survey|\bcatch rates?\b|\b(?:catch|captura|capture|prise)s? (?:per|por|par) (?!y|an)"
)
_PER_EFFORT = re.compile(
    r"\b(?:kgs?|t|tons?|tonnes|lbs?|n|no|numbers?|fish|weight|c|catch|captura|capture|prise)s?\.? ?(?:/|per |por |par )"
    r" ?[\d,. ]*(?:e|h|hrs?|hours?|horas?|heures?|min|days?|d[ií]as?|jours?|tows?|hauls?|lances?|traits?|sets?|trips?"
    r"|mar[eé]e?a?s?|hooks?|anzuelos|anz[oó]is|traps?)\b",
    re.I,
)
_RATE_IN_WORDS = re.compile(r"\b(?:kg|n|no|nb) (?:\d+ )?(?:h|hr|hour|min|day|tow|haul|km 2|nm 2|hooks)$")
RATES = _set("cpue lpue")
EFFORT = _set("effort efforts esfuerzo esforco eff obse")
_EFFORT_UNITS = _set("hooks anzuelos anzois hamecons days dias jours hours horas heures trips mareas marees viagens")
_FISHING = _set("fishing fished pesca peche at sea mer mar de of no n number")
ERROR = _set(
    "se sd cv err stderr stdev sdev std sigma error errors erro erros errores erreur erreurs logse selog logsd sdlog ee"
    " deviation desv desviacion desvio ecart stddev logsigma"
)
FACTOR = _set("stdevfac sdfac sdfactor")
_SHORT_ERROR = re.compile(r"(?!se[xatpl]$)(?:se|cv|sd)(?:[a-z]|cpue|index)|l(?:n|og)?s[ed]")
LOOSE_BOUND = _set("low lower lo upper hi high min max inferior superior inferieure superieure")  # also in names
BOUND = LOOSE_BOUND | _set("lwr upp upr lci uci lcl ucl ci inf sup icmin icmax")
_QUANTILE = re.compile(
    r"(?<![a-z\d])(?:[lupq]|[lu]?c[il]_?|ic_?)9[05]\b|(?<![a-z\d])[qp]_?(?:0?2\.?5|97\.?5)\b"
    r"|(?<![\d.])(?:2|97)\.5(?!\d)|\d ?%$"
)
LOG = _set("log ln")
# Beside a word for an index or for catch, these say that the column is about something else.
_NOT_ABUNDANCE = LOG | _set(
    "hauls stations tows samples nobs ntrips lances length depth weights nao enso amo pdo soi oni upwelling climate"
    " condition recruit recruits recruitment reclutamiento smoothed smooth running moving yr"
    " recrutement recrutamento condicion condicao gonadosomatico gonadosomatic afloramiento nino talla taille traits"
    " profundidad profondeur profundidade month date anomaly change rank lag sample records coverage precision"
    " proportion"
)
_SHARE = _set("rate ratio proportion prop percent pct share")
_NOT_REMOVALS = _SHARE | _set(
    "cumulative cum acumulada value valor valeur revenue eur euros usd"
    " log ln stnd scaled anomaly count length depth age talla taille msy"
    " recommended recomendada permisible aceptable"
)
MONEY = _set("value valor valeur revenue dollars usd eur euros")
LANDED = _set("landing landings landed desembarque desembarques descarga descargas debarquement debarquements")
_VARIANCE = _set("var variance varianza variancia")
_NO_DATA = _VARIANCE | _set(
    "tac ofl abc acl quota cuota advice limit price precio prix preco sst tsm temp temperature "
    "temperatura prec rain rainfall"
    " salinity comment comments note notes flag predicted fitted residual residuals pred hat resid predicha predite"
)
_CIRCUMSTANCE = _set("depth month mes mois quarter id lat lon latitude longitude unit units length")
_SAMPLING = _set(
    "seas n no of de number num count nobs haul hauls stations tows samples records lances traits vessels boats barcos"
    " navires df ess neff nsamp area swept strata sampled positive"
)
# A name made of these alone is of a model's estimates or of the fish themselves, and not of their abundance.
_ESTIMATES = _set(
    "f fbar fmort fmsy ffmsy fishing mortality pressure z m u h hr harvest exploitation rate r rec recr recs bar mean"
    " median est avg at age ages caa cal bins ml lc lbar weight wt maturity spr b bmsy bbmsy blim bpa btrigger flim fpa"
    " msy mortalidad mortalite por par pesca peche"
)
_GENERAL = _set("mean median est avg b weight wt por par at age ages")
STOCK = _set(
    "stock stocks fishstock stockid species specie spp sp especie especies espece especes taxon population estoque"
    " scientific spesies asfis"
)
_AREA = _set("zone zona area region unidad gsa subarea division")
COUNTRY = _set("country pais pays nation flag")
FLEET = _set("fleet flota frota flotte flottille gear arte fishery pesqueria metier")
_SERIES = FLEET | _set("series serie variable type tipo country pais pays metric name")
_VALUE = _set("value values valor valeur obs observation estimate mean data amount")
TOTAL = _set("total totals totale totales totaux totais tot sum suma soma somme subtotal")
SUMMARY = TOTAL | _set("mean average avg median media promedio moyenne min max sd n count")
SUMMARY |= _set("moy prom mediana maximum minimum maximo minimo cumul acumulado std cv desv all todos")
FOOTNOTE = _set("source sources fuente fuentes fonte note notes nota notas")
_UNIT = re.compile(
    r"(?i)(?:'?0{3}s?|1[ ,]?000|thousands?)? ?(?:[km]?t|kg|g|tonn?e?s?|toneladas|lbs?|n|numbers|%)|\S+ ?/.+"
)


def without_accents(text: str) -> str:
    return "".join(c for c in unicodedata.normalize("NFKD", text) if not unicodedata.combining(c))


@lru_cache(maxsize=4096)
def words(name: str) -> tuple[str, ...]:
    """Lower-case words without accents; "cpueSWO_1" gives cpue, swo, 1."""
    plain = without_accents(re.sub(r" \((?:column [A-Z]+|row \d+)\)$", "", name))
    plain = re.sub(r"(?i)\b([cl])\.p\.u\.e\b", r"\1pue", plain)
    plain = re.sub(r"(?i)\b(s)\.([ed])\b|\b(c)\.(v)\b", r"\1\2\3\4", plain)
    plain = re.sub(r"(?<!\bobs)(?<!\btime)(?<=[a-z])(?=[A-Z])|(?<=[A-Z]{2})(?=[A-Z][a-z]{2})", " ", plain)
    return tuple(re.findall(r"[^\W\d_]+|\d+", plain.casefold()))


def is_unit(text: str) -> bool:
    return _UNIT.fullmatch(text.strip("()[] ")) is not None


def split_unit(header: str) -> tuple[str, str]:
    """ "Catch (t)" gives Catch and t, whereas "Catch (Spain)" is all name."""
    match = re.fullmatch(r"(.+?) ?[(\[]([^()\[\]]+)[)\]]", header) or re.fullmatch(r"(.+)[_ ](t|kt|kg|tonnes)", header)
    is_one = match and (is_unit(match[2]) or {"per", "tonnes", "tons", "kg", "t"} & set(words(match[2])))
    return (match[1], match[2]) if match and is_one else (header, "")


def plain_unit(unit: str) -> str:
    return "t" if unit.casefold() in ("t", "mt", "tm", "tonnes", "toneladas", "metric tons") else unit.casefold()


def is_rate(text: str) -> bool:
    return _PER_EFFORT.search(text.replace("_", " ")) is not None


def says(name: str, vocabulary: frozenset[str]) -> bool:
    return not vocabulary.isdisjoint(words(name))


def names_year(name: str) -> bool:
    found = words(split_unit(name)[0])
    return (len(found) == 1 and found[0] in _SHORT_YEAR) or (len(found) <= 4 and not YEAR.isdisjoint(found))


def _is_error_word(word: str) -> bool:
    return word in ERROR or _SHORT_ERROR.fullmatch(word) is not None


def is_standardised(name: str) -> bool:
    """Beside CPUE, "std" alone more often means standardised than standard deviation."""
    found = words(name)
    about = says(name, _set("cpue lpue model glm gam glmm"))
    return "std" in found and about and not says(name, (ERROR - {"std"}) | {"dev"})


def is_bound(name: str) -> bool:
    name = re.sub(r"(?i)(?<=\d)[ _]?min(?![a-z])", "", name)  # minutes, as in kg_30min
    return (not says(name, CATCH | ERROR) and _QUANTILE.search(name.casefold()) is not None) or (
        says(name, BOUND) and not says(name, CATCH)
    )


def is_spread(name: str) -> bool:
    return is_bound(name) or says(name, _VARIANCE)


def measure(name: str) -> Role | None:
    """The role that a header gives a column of numbers, if it gives one."""
    role, found = _apparent_role(name), words(name)
    if role == "index" and "/" not in name and not says(name, _set("per por par")):
        counts = found[0] == "n" and len(found) == 2 and found[1] in ("cpue", "index", "survey")
        counts = counts or (len(found) == 2 and says(name, _SURVEY) and says(name, _EFFORT_UNITS | CATCH))
        return None if counts or says(name, _NOT_ABUNDANCE) or found[-2:] == ("index", "weight") else role
    return None if role == "catch" and (says(name, _NOT_REMOVALS) or "%" in name) else role


def _apparent_role(name: str) -> Role | None:
    found = words(name)
    if says(name, _NO_DATA) or is_bound(name):
        return "ignore"
    if says(name, FACTOR) or found == ("sd", "factor"):
        return "factor"
    if is_standardised(name):
        return "index"
    if errors := [word for word in found if _is_error_word(word)]:
        return "cv" if errors[0].startswith("cv") else "se"
    if says(name, _set("coef coefficient coeficiente")) and says(name, _set("variation variacion variacao")):
        return "cv"
    if says(name, TIMING):
        return "time"
    if _RATE.search(" ".join(found)) or (says(name, CATCH) and says(name, EFFORT)):
        return "index"
    if says(name, EFFORT):
        return "effort"
    if is_rate(name) or _RATE_IN_WORDS.search(" ".join(found)):
        return "index"
    if (says(name, _EFFORT_UNITS) and (_EFFORT_UNITS | _FISHING).issuperset(found)) or (
        "hooks" in found and not says(name, CATCH | INDEX)
    ):
        return "effort"
    if (
        len(found) <= 2
        and found
        and re.fullmatch(r"[a-z]{0,7}(?:days|hours|hooks|trips)", found[-1])
        and not says(name, CATCH | INDEX | _SURVEY)
    ):
        return "effort"
    if says(name, INDEX - {"bt", "ind", "biomass"}) or says(name, _SURVEY):
        return "index"
    if says(name, CATCH) or found[:1] == ("c",):
        return "catch"
    if says(name, INDEX) or found[:1] == ("i",):
        return "index"
    if says(name, _CIRCUMSTANCE):
        return "ignore"
    return "value" if found and _VALUE.issuperset(found) else None


def is_share(name: str) -> bool:
    return "%" in name or says(name, _SHARE)


def is_sampling(name: str) -> bool:
    """Whether it tells how an index was sampled."""
    return bool(words(name)) and _SAMPLING.issuperset(words(name))


def is_no_abundance(name: str) -> bool:
    """Whether it names something that cannot be an index, such as F, recruits or a count of hauls."""
    found = [word for word in words(name) if not word.isdigit()]
    numbered = len(words(name)) == 2 and len(found) == 1 and len(found[0]) == 1  # F1 and F2 may be fleets
    estimate = _ESTIMATES.issuperset(found) and not _GENERAL.issuperset(found) and not numbered
    mentions = _apparent_role(name) == "index" and measure(name) is None
    other = _NOT_ABUNDANCE | (_NOT_REMOVALS - _VALUE - {"age", "rate", "count"})
    return estimate or mentions or is_sampling(name) or says(name, other)


def label_role(name: str) -> Role | None:
    """The role that a header gives a column of names."""
    if says(name, _set("description descripcion unit units")):
        return None
    if says(name, STOCK | _AREA):
        return "stock"
    return "series" if says(name, _SERIES) or says(name, _SURVEY | {"index", "indice"}) else None


def title_role(title: str) -> Role | None:
    """What a file or sheet holds, going by its name."""
    roles = {measure(word) for word in words(title) if len(word) > 1} & {"catch", "index", "effort", "se", "cv"}
    if roles & {"se", "cv"}:
        roles -= {"index"}
    if not roles and re.search("(?<!by)catch|landings", title, re.I):
        return "catch"
    return roles.pop() if len(roles) == 1 else None


def subject(name: str) -> tuple[str, ...]:
    """What an error or time column is about: "SE of cpue 2" and "cpue2" give the same."""
    filler = YEAR | TIMING | {"log", "ln", "of", "de", "standard", "estandar", "padrao", "type", "obs", "obsi"}
    return tuple(word for word in words(name) if word not in filler and word not in ERROR)


def owner(name: str) -> tuple[str, ...]:
    """The fleet, stock or number that is left of a header without the words for its role."""
    roles = (
        CATCH
        | INDEX
        | EFFORT
        | _EFFORT_UNITS
        | {"fished", "pesca", "peche", "cpue", "lpue", "survey", "c", "i", "mean", "moy", "in", "en", "mar"}
    )
    return tuple(word for word in subject(name) if word not in roles)


def is_generic_sheet(name: str) -> bool:
    return says(name, _set("sheet hoja feuil feuille planilha folha data datos dados donnees") | CATCH)


def is_stock_size(name: str) -> bool:
    """An assessment's estimate, or else a survey's."""
    return says(name, _set("ssb tsb tbiomass stocksize")) or words(name) == ("stock", "size") or is_plain_biomass(name)


def is_plain_biomass(name: str) -> bool:
    """With no word for a survey or a place."""
    biomass = _set("biomass biomasa biomassa biomasse")
    return says(name, biomass) and (biomass | TOTAL | _set("stock spawning exploitable t kt tonnes")).issuperset(
        words(name)
    )


def is_model_output(name: str) -> bool:
    return says(name, _set("ssb fbar fmort fmsy bmsy")) or words(name) in (
        ("f",),
        ("mean", "f"),
        ("fishing", "mortality"),
    )

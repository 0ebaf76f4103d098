"""The headers and words of rosters and repeats, as patterns without case, accents, spaces or punctuation."""

_MOST = "max(imum|imale?[rs]?|im[oa]s?)?|hochst|limit"
_HOURS = "(working|work|arbeits)?(hours|hrs|stunden|std|zeit|heures|horas|uren)"
_A = "a|per|each|every|pro|je|die|inder|par|por|ala|inde"
_WEEK = "week|wk|w|woche|semaine|sem|semana"
_WEEKLY = f"(week(ly)?|wochen){_HOURS}|{_HOURS}(({_A})?({_WEEK})|hebdo(madaires)?|semanales)"
_CUSTOMER = "(customer|client|patient|serviceuser|kunden?|klient|cliente|paciente|beneficiaire|klant)"
_KEY = "(id|no|nr|number|nummer|ref|code|key)"
_PLACE = "(location|site|ort|standort|einsatzort|lieu|lugar|ubicacion|locatie|plaats)"

ROSTER_HEADERS = {
    "unavailable": "unavailab(le|ility)(on|dates?|times?)?|notavailable|absent|absences?|(days?|time)?off|away"
    "|(annual)?leave|holidays?|vacations?|abwesend|abwesenheit(en)?|urlaub|nichtverfu(e)?gbar|indisponible"
    "|indisponibilites?|conges?|nodisponible|ausencias?|vacaciones|afwezig(heid)?|verlof|vakantie|nietbeschikbaar",
    "max_week_hours": f"({_MOST})(de)?({_WEEKLY})|({_WEEKLY})({_MOST})|{_HOURS}({_MOST})({_A})?({_WEEK})",
    "week_hours": _WEEKLY,
    "break_after": "break(after|every)|pause(nach|apres)|(descanso|pausa)(tras|despuesde|cada)|pauzena",
    "pace": "pace(factor)?|(time|duration)factor|zeitfaktor|facteurde(temps|duree)|factorde(tiempo|duracion)"
    "|tijdfactor",
    "repeat": "repeats?|recurs|recurrence|(visit)?(frequency|days)|wiederholung|ha(e)?ufigkeit|rhythmus|turnus"
    "|frequence|repetition|frecuencia|repeticion|herhaling|frequentie",
    "visits_a_week": f"(visits|times|calls|besuche|einsatze|visites|fois|visitas|veces|bezoeken|keer)({_A})({_WEEK})",
    "min_days_between": "min(imum)?days(between(visits)?|apart)|mindestabstand(in)?tagen?"
    "|joursmin(imum)?entre(visites)?|diasmin(imos)?entre(visitas)?|min(imaal)?dagentussen",
}
# The first that a table has counts.
CUSTOMER_HEADERS = ("customer", f"{_CUSTOMER}{_KEY}|{_KEY}{_CUSTOMER}", f"{_CUSTOMER}(name|naam)?")
PLACE_HEADER = f"place{_KEY}|{_PLACE}{_KEY}?|home|base|wohnort|domicile|domicilio|thuis|standplaats"
# Under these, `20-30` may be the hours of a week.
VAGUE_SHIFT_HEADERS = "hours workinghours workhours availability arbeitszeit service jornada werktijd"

COUNTS = (
    "once one ein une una een",
    "twice two zwei deux dos twee",
    "thrice three drei trois tres drie",
    "four vier quatre cuatro",
    "five funf cinq cinco vijf",
    "six sechs seis zes",
    "seven sieben sept siete zeven",
)
TIMES_A_WEEK = (
    rf"(?P<count>\d+|{'|'.join(' '.join(COUNTS).split())})"
    "(?P<times>x|times?|visits?|days?|mal|tage|fois|jours|vez|veces|dias|keer|maal|dagen)?"
    f"((?P<per>{_A})?({_WEEK})|weekly|wo(e)?chentlich)"
)
WEEKLY = "weekly|everyweek|wo(e)?chentlich|jedewoche|hebdo(madaire)?|chaquesemaine|semanal(mente)?|wekelijks|elkeweek"
ONCE = "once|oneoff|onetime|single|never|einmal(ig)?|unefois|ponctuel(le)?|unique|unavez|unic[oa]|puntual|eenmalig"
# Single words before weekdays, as in `every Monday`.
EVERY = "every|each|on|weekly|jeden|immer|chaque|tous|les?|cada|todos|los|elke|iedere|op"

MONTH_NAMES = (
    "january januar janvier enero januari",
    "february februar fevrier febrero februari",
    "march marz maerz mrz mars marzo maart mrt",
    "april avril abril",
    "may mai mayo mei",
    "june juni juin junio",
    "july juli juillet julio",
    "august aout agosto augustus",
    "september septembre septiembre",
    "october oktober octobre octubre",
    "november novembre noviembre",
    "december dezember decembre diciembre",
)

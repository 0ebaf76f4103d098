"""The headers of the rules, as patterns without case, accents, spaces or punctuation.

They are in English, German, French, Spanish and Dutch.
"""

from hsats_par.readers.sheets.vocabulary.units import KM_IN

_MOST = "(max(imum|imale?[rs]?|im[oa])?|most)"
_DAILY = "((per|a|pro|par|por)?(day|tag|jour|dia|dag|shift))?"
_PRICE = (
    "(cost|rate|pay|wage|salary|price|kosten|cout|coste|tarifa?|tarief)(eur|gbp|usd|chf)?(per|pro|par|por)?"
)
_WAY = "|".join(KM_IN)
_HOURS = "(working|work|daily|shift)?(hours|hrs|stunden|std|heures|horas|uren)"


def _at_most(what: str) -> str:
    return f"({_MOST}(de)?({what})|({what}){_MOST}){_DAILY}"


HEADERS = {
    "windows": "(time|arrival|appointment|visit|service|start)?(windows?|slots?)|availability|ampm|halfday|zeitfenster"
    "|creneaux?(horaires?)?|plages?horaires?|(franja|ventana)s?(horarias?)?|tijd(vensters?|vak(ken)?|slot)",
    "priority": "(job)?priority|prio|urgency|prioritat|dringlichkeit|priorite|urgence|prioridad|prioriteit",
    "max_duration": _at_most(
        "duration|day(length)?|shift(length)?|(working)?time|arbeitszeit|dauer|duree|duracion|duur"
    )
    + "|longest(day|shift)|hochstarbeitszeit",
    "max_hours": _at_most(_HOURS),
    "max_jobs": _at_most(
        "(numberof)?(jobs|visits|stops|tasks|calls)|auftrage|einsatze"
        "|interventions|visites|visitas|trabajos|klussen|opdrachten"
    ),
    "max_distance": _at_most(
        f"(travel|driving|daily)?(distance|strecke|distanz|distancia|afstand)(in|en)?({_WAY})?|{_WAY}"
    ),
    "hourly_cost": f"hourly(cost|rate|pay|wage)|hourrate|{_PRICE}(hour|hr|h|stunde|heure|hora|uur)"
    "|stunden(satz|lohn)|(taux|cout|tarif)horaire|(tarifa|coste)horari[oa]|uur(tarief|loon)",
    "cost_per_distance": f"{_PRICE}(distance|{_WAY})"
    "|(km|kilomet(er|re))(rate|cost|satz|pauschale|vergoeding)",
    "overtime_after": "overtime(after|from|threshold)|uberstundenab|heuressup(plementaires)?apres|overurenna",
    "regular_hours": f"(regular|normal|standard){_HOURS}{_DAILY}|overtimeafter{_HOURS}",
    "overtime_cost": "overtime(cost|premium|surcharge|supplement|extra)|uberstundenzuschlag|overurentoeslag",
    "overtime_rate": "overtime(rate|pay|multiplier|factor)|uberstundensatz|overurentarief",
    "preferred": "prefer(red|s|ence)?(staff|person|people|technicians?|techs?|engineers?|workers?)?"
    "|(bevorzugt(er?)?|wunsch)(techniker|mitarbeiter)?|(technicien)?prefere|(tecnico)?preferido|voorkeur(smonteur)?",
    "not_for": "notfor|(exclude[ds]?|barred|banned|avoid)(staff|technicians?|engineers?)?|donotsend|nichtfur"
    "|ausgeschlossen|paspour|exclus?|nopara|excluidos?|nietvoor|uitgesloten",
    "release_date": "release(date|d)?|(earliest|from|first|start)(date|day)|availablefrom|abdatum|freigabe(datum)?"
    "|datededebut|fechadeinicio|vanafdatum|startdatum",
    "due_date": "due(date|day|by)?|deadline|(latest|to|last|end)(date|day)|fallig(keit|am|keitsdatum)?|frist|bisdatum"
    "|(dated)?echeance|datelimite|fechalimite|vencimiento|uiterstedatum|vervaldatum|einddatum",
    "days": "(work(ing)?|week|available)?days|(arbeits|wochen)?tage|jours(detravail|ouvres)?|dias(laborables)?"
    "|(werk)?dagen",
    "actual_start": "actual(start|begin)(time)?|started(at)?|startedtime|ist(start|beginn)|tatsachlicherbeginn"
    "|debutreel|inicioreal|werkelijkestart",
    "actual_end": "actual(end|finish)(time)?|(finished|completed|ended|done)at|istende|tatsachlichesende|finreel(le)?"
    "|finreal|werkelijkeinde?",
    "end_at": "(ends?|finish(es)?)at",
    "end_place": "(end|finish)(place|location|point|depot)|endort|lieudefin|eindlocatie",
}
# These are matched with a space between words, because the load's name follows.
LOADS = {
    "demand": "(demand|bedarf|demande|demanda|vraag)( (?P<name>.+))?|load"
    "|(?P<measure>weight|gewicht|poids|peso|volumen?)",
    "pickup": "(pick ?up|abholung|abholmenge|enlevement|recogida|ophalen)( (?P<name>.+))?",
    "capacity": "(van |vehicle )?(capacity|kapazitat|capacite|capacidad|capaciteit)( (?P<name>.+))?|max load"
    "|max(imum)? (?P<measure>weight|gewicht|poids|peso|volumen?)",
}
BREAK_NAME = (
    "(morning|afternoon|tea|coffee|rest|lunch|meal)? ?break|lunch(time|pauze)?|(mittags|fruhstucks)?pause"
    "|(pause ?)?d[eé]jeuner|descanso|almuerzo|comida|pausa|(middag)?pauze"
)
BREAK_PARTS = {
    "earliest": "earliest(start)?|fruhestens|auplustot",
    "latest": "latest(start)?|spatestens|auplustard",
    "start": "start(time)?|from|begin|beginn|von|ab|debut|inicio|desde|van",
    "end": "end(time)?|to|until|finish|ende|bis|fin|hasta|einde?|tot",
    "duration": "duration|length|min(ute)?s?|dauer|duree|duracion|duur",
    "span": "s|windows?|times?|slot|",
}
PRIORITY_WORDS = {
    word: priority
    for priority, words in {
        0: "low lowest niedrig gering basse bas faible baja bajo laag",
        1: "normal medium standard routine regular mittel normale moyenne moyen media medio normaal gemiddeld",
        10: "high important hoch wichtig haute haut elevee alta alto hoog",
        100: "urgent critical emergency highest asap veryhigh dringend notfall urgente critique critica spoed",
    }.items()
    for word in words.split()
}

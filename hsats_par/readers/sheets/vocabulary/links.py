"""The headers of crews, links and lateness, as patterns without case, accents, spaces or punctuation.

A header that offices often use for something else is not among them: `Crew: 2` may be the second crew, and a
`Late fee` is seldom by the hour.
"""

_WORKERS = (
    "technicians|techs|engineers|workers|staff|carers|fitters|techniker|mitarbeiter|monteure|techniciens|intervenants"
    "|tecnicos|operarios|monteurs|medewerkers"
)
_PEOPLE = f"({_WORKERS}|people|persons|personen|personnes|personas)"
_NEEDED = "(needed|required|benotigte?|requis(es)?|necessaires|necesari[oa]s|nodig|benodigde?)"
_NUMBER = "((number|no|num)(of)?|anzahl|(nombre|nb|numero|n|no)(de?)?|aantal)"
_JOB = "(jobs?|tasks?|orders?|auftrag|intervention|trabajo|tarea|opdracht|klus)?(ids?|no|nr)?"
_LEAST, _MOST = "min(imum|imale?[rs]?|im[oa])?|mindest", "max(imum|imale?[rs]?|im[oa])?|hochst"
_GAP = "(time)?(gap|lag)|(zeit)?abstand|ecart|intervalle|intervalo|tussentijd"
_LATENESS = "late(ness)?|verspatung|verspaetung|retard|retraso|vertraging|telaat"
_COST = "(costs?|kosten|cout|cost[eo])(of|de|du|d|por)?"


def _either_order(one: str, other: str) -> str:
    return f"({one})({other})|({other})s?({one})"


LINK_HEADERS = {
    "people": f"people|{_PEOPLE}{_NEEDED}|{_NEEDED}{_PEOPLE}|{_NUMBER}(({_WORKERS}|people){_NEEDED}?)"
    "|(crew|team)size|teamgro(ss|ess)e|tailledelequipe|tamanodelequipo|(ploeg|team)grootte",
    "helper_skills": "(helper|assistant|mate)s?(skills?|trades?)|helfer(qualifikation(en)?|fahigkeiten)"
    "|qualifikation(en)?helfer|competences?(del)?(aide|assistant)|habilidad(es)?(del)?ayudante"
    "|vaardighedenhelper|helpervaardigheden",
    "together_with": "(togetherwith|(atthe)?sametimeas|simultaneous(ly)?with|(zusammen|gleichzeitig|zeitgleich)mit"
    f"|enmemetempsque|juntocon|(almismotiempo|alavez)que|(samen|tegelijk)met){_JOB}",
    "after": "((do|only)?after|predecessors?|dependson|follows|nach|vorga(e)?nger|apres|predecesseurs?"
    f"|despuesde|predecesor(a|es|as)?|na|voorgangers?){_JOB}",
    "min_gap": _either_order(_LEAST, _GAP),
    "max_gap": _either_order(_MOST, _GAP),
    "same_person_as": "(same(person|technician|tech|engineer|worker|carer)as"
    "|(gleiche|selbe|dieselbe|derselbe)r?(person|techniker|mitarbeiter)wie|meme(personne|technicien)que"
    f"|mism[oa](persona|tecnico)que|(de)?zelfde(persoon|monteur)als){_JOB}",
    "picked_up_at": "((pick(ed)?up|collect(ed)?)(at|from)|(abgeholt|abholung|abholen)bei|(enleve|collecte)(a|chez)"
    f"|recog(ido|ida|er)en|(opgehaald|ophalen)bij){_JOB}",
    "late_cost": _either_order(_COST, _LATENESS),
    "max_late": _either_order(_MOST, _LATENESS),
    "wait_cost": _either_order(_COST, "wait(ing)?|warte|attente|espera|wacht"),
}
# These are a `late_cost` only if the header says for how long.
LATE_FEE = _either_order("fee|penalty|charge|strafe|penalite(de)?|penalizacion(por)?|boete", _LATENESS)
# Remarks in brackets that leave a header's meaning as it is.
REMARKS = "s|optional|(job|order)?(s|ids?|no|nr|numbers?)?|count|total|[12](to)?6"
CURRENCY = "eur|euros?|gbp|usd|chf"
PER = "per|pro|je|par|por|an?"
AND = r"and|und|et|y|en"
PERSONS = f"x|p|pers|person|personne|persona|persoon|man|men|mann|{_PEOPLE}"
NO_SKILL = frozenset(
    (
        "any",
        "anyone",
        "none",
        "egal",
        "beliebig",
        "keine",
        "aucune",
        "cualquiera",
        "ninguna",
        "geen",
        "iedereen",
    )
)

"""What cells say in words. Unless a set is said to be as typed, it has no case, accents, spaces or punctuation."""


def _words(text: str) -> frozenset[str]:
    return frozenset(text.split())


# As typed, in lower case.
YES = _words("yes y true 1 x ja j oui si sí wahr vrai verdadero waar ✓ ✔ ☑ ✅")
NO = _words("no n false 0 nein non nee falsch faux falso onwaar ☐")
NOTHING = _words("- \N{EN DASH} \N{EM DASH} -- --- n/a none null") | {""}
UNLIMITED = _words(
    "unlimited inf infinite infinity any \N{INFINITY} unbegrenzt illimité ilimitado onbeperkt"
) | {"no limit"}

OFF = _words(
    "off dayoff offduty sick sickleave ill holiday vacation leave onleave annualleave absent away unavailable "
    "notavailable notworking inactive pto rest restday training frei krank urlaub abwesend inaktiv schulung repos "
    "conge conges malade maladie absente indisponible rtt libre baja vacaciones ausente enfermo enferma descanso "
    "vrij ziek verlof vakantie afwezig al holidays hols sickness illness unwell absence maternity paternity furlough "
    "suspended course toil outofoffice ooo timeoff krankgemeldet krankgeschrieben krankheit elternzeit mutterschutz "
    "fortbildung weiterbildung lehrgang nichtverfugbar formation arret vacances nondisponible permiso formacion "
    "curso nodisponible opleiding cursus ziekte ziekgemeld nietbeschikbaar "
    "bankholiday publicholiday feiertag ruhetag ferie festivo feestdag cancelled canceled"
)
# In place of a shift these mean off, but as a status they may mean available.
FREE = _words("frei libre vrij")
# As a header, these may mean that someone is trained.
TRAINING = _words(
    "training course schulung fortbildung weiterbildung lehrgang formation formacion curso opleiding cursus"
)
AT_WORK = _words(
    "working work atwork in on onduty duty available active present ok normal anwesend verfugbar aktiv imdienst "
    "arbeitet disponible actif presente activo activa trabajando aanwezig beschikbaar actief werkt "
    "scheduled rostered confirmed booked published fulltime parttime permanent temp contractor agency employed "
    "vollzeit teilzeit tempsplein tempspartiel tiempocompleto tiempoparcial voltijd deeltijd"
)
# Single words that change nothing in a status, as in `On holiday`, and those that turn it round.
FILLERS = _words("on in at is out today all day im auf ist heute en de est esta hoy met op vandaag")
CONTRARY = _words(
    "not no back returned after cover covering site call nicht kein zuruck vertretung pas non retour vuelta niet "
    "geen terug"
)
CANCELLED = _words(
    "cancelled canceled cancel cancellation void voided deleted withdrawn calledoff storniert storno abgesagt "
    "annulliert geloscht annule annulee annules supprime cancelado cancelada anulado anulada geannuleerd afgezegd "
    "vervallen"
)
TO_DO = _words(
    "open new booked scheduled planned confirmed offen neu geplant bestatigt ouvert planifie confirme abierto "
    "programado confirmado gepland bevestigd"
)
OTHER_STATUSES = TO_DO | _words(
    "pending onhold hold postponed rescheduled draft done complete completed closed finished started inprogress "
    "invoiced erledigt abgeschlossen verschoben enattente termine cloture reporte pendiente completado cerrado "
    "finalizado aplazado afgerond gereed gesloten uitgesteld"
)
DONE = _words(
    "done complete completed closed finished invoiced erledigt abgeschlossen fertig termine terminee fait cloture "
    "completado cerrado finalizado hecho terminado afgerond gereed gesloten klaar voltooid"
)
STARTED = _words(
    "started inprogress ongoing onsite underway begonnen gestartet inarbeit inbearbeitung encours commence demarre "
    "iniciado encurso empezado gestart bezig inuitvoering"
)
# From Monday on. The first two or three letters of each count too, where they are of one day only.
WEEKDAY_NAMES = (
    "monday montag lundi lunes maandag",
    "tuesday tues dienstag mardi martes dinsdag",
    "wednesday weds mittwoch mercredi miercoles woensdag",
    "thursday thur thurs donnerstag jeudi jueves donderdag",
    "friday freitag vendredi viernes vrijdag",
    "saturday samstag samedi sabado zaterdag",
    "sunday sonntag dimanche domingo zondag",
)
WEEK_PARTS = {
    range(7): _words(
        "all any daily everyday alldays alle taglich taeglich jedentag tous touslesjours chaquejour quotidien "
        "quotidienne todos todoslosdias cadadia diario diaria diariamente dagelijks elkedag"
    ),
    range(5): _words("weekday weekdays workdays werkdagen werktags semaine laborables doordeweeks"),
    range(5, 7): _words("weekend weekends wochenende findesemana"),
}
UNASSIGNED = _words(
    "unassigned notassigned unallocated anyone anybody any nobody noone open tbd tba tbc pool nichtzugewiesen "
    "niemand keiner offen beliebig egal nonassigne nonaffecte nonattribue aaffecter personne aucun sinasignar "
    "noasignado nadie ninguno cualquiera niettoegewezen ontoegewezen geen iedereen"
)
MORNING = _words(
    "am morning vormittag vormittags morgens matin matinee manana porlamanana ochtend sochtends voormiddag"
)
AFTERNOON = _words("pm afternoon nachmittag nachmittags apresmidi tarde porlatarde middag smiddags namiddag")
# Single words that mark a row as the heading of a group.
GROUPS = _words(
    "team teams crew group region area zone district branch department division section shift north south east west "
    "central contractors subcontractors engineers technicians staff gruppe gebiet bezirk abteilung nord sud ost "
    "equipe groupe secteur est ouest equipo grupo zona norte sur este oeste ploeg groep regio afdeling noord zuid oost"
)
# Single words that may follow "Total" in the label of a sum.
SUMMED = _words(
    "cost costs pay hours minutes time duration jobs staff people day today all for of general grand kosten stunden "
    "dauer heures cout horas coste uren"
)

"""Units, without case, accents, spaces or punctuation."""

_BY_MINUTES = {
    1.0: "min mins minute minutes m mn minuten minutos",
    60.0: "h hr hrs hour hours std stunde stunden heure heures hora horas u uur uren",
    1 / 60: "s sec secs second seconds sek sekunden sekunde seconde segundo secondes seg segundos seconden",
}
MINUTES_IN = {unit: minutes for minutes, units in _BY_MINUTES.items() for unit in units.split()}
MINUTES_IN_DAYS = {
    unit: 24 * 60.0 * days
    for days, units in {
        1: "d day days tag tage tagen j jour jours dia dias dag dagen",
        7: "wk week weeks woche wochen semaine semaines semana semanas weken",
    }.items()
    for unit in units.split()
}
_BY_KM = {
    1.0: "km kms kilometre kilometres kilometer kilometers kilometern kilometro kilometros",
    0.001: "m metre metres meter meters metern metro metros",
    1.609344: "mi mile miles meile meilen mille milles milla millas mijl mijlen",
    0.0009144: "yd yds yards",
    0.0003048: "ft feet",
}
KM_IN = {unit: km for km, units in _BY_KM.items() for unit in units.split()}
# What may stand beside a unit in the name, the title or the corner of a travel table.
ABOUT_DISTANCE = (
    "distance distances dist entfernung entfernungen distanz strecke distancia distancias afstand afstanden"
)
ABOUT_TRAVEL = (
    "travel drive driving time times traveltime traveltimes duration durations matrix table from to origin "
    "destination unit units id fahrzeit fahrzeiten zeit dauer von nach temps trajet trajets duree de a vers tiempo "
    f"tiempos viaje duracion reistijd reistijden tijd van naar {ABOUT_DISTANCE}"
)
LOAD_UNITS = ("kg", "t", "l", "m3", "pcs")
# What else a row of units under the header may say. None of it changes how a column is read.
OTHER_UNITS = (
    "deg degrees grad degres grados graden wgs84 eur gbp usd chf text id number list unit units einheit"
)

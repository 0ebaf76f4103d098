"""The headers of the plain columns and the names of the tables, without case, accents, spaces or punctuation."""

# Those after `|` are vaguer: they count only where no header before the `|` is present. So `name` is the id of a
# table with no `id`, and else an extra column.
_PLACE = {
    "x": "x xcoord xcoordinate coordx easting",
    "y": "y ycoord ycoordinate coordy northing",
    "lat": "lat latitude",
    "lon": "lon lng longitude | long",
}
SPELLINGS = {
    "jobs": {
        "id": "id jobid | job jobno jobnumber jobref taskid task orderid | reference ref name",
        **_PLACE,
        "earliest": "earliest earlieststart earliesttime windowstart twstart readytime notbefore | ready from start",
        "latest": "latest lateststart latesttime windowend twend duetime duedate notafter | due deadline to until end",
        "duration": "duration servicetime serviceduration jobduration | service minutes",
        "skills": "skills skill requiredskills skillsrequired skillsneeded | trade trades qualifications",
        "drop_cost": "dropcost | droppenalty penalty",
        "assigned_to": "assignedto | assigned assignee",
    },
    "staff": {
        "id": "id staffid | staff technician employee employeeid person | name | type",
        "skills": "skills skill | trade trades qualifications",
        "cost": "cost | salary wage pay dailycost costperday dayrate fixedcost",
        "count": "count | headcount quantity qty",
        **{name: f"home{name} {spellings}" for name, spellings in _PLACE.items()},
        "shift_start": "shiftstart shiftfrom shiftbegin | start starttime from earliest",
        "shift_end": "shiftend shiftto shiftfinish | end endtime finish to until latest",
        "returns": "returns return returnshome returnhome returntodepot",
    },
    "travel": {
        "from": "from fromid origin | source",
        "to": "to toid destination | target",
        "time": "time traveltime | duration minutes",
        "distance": "distance traveldistance dist | km",
    },
    "plan": {
        "route": "route",
        "staff": "staff",
        "position": "position",
        "job": "job",
        "draw": "draw",
        "speed": "speed",
        "cost_per_distance": "costperdistance",
        "read_with": "readwith",
        "planned_at": "plannedat",
    },
}

# An appointment's own times, as opposed to a window for its start.
STARTS = "start starttime appointmentstart scheduledstart begin beginn anfang startzeit debut heurededebut heuredebut "
STARTS += "inicio horadeinicio horainicio starttijd begintijd aanvang"
ENDS = "end endtime appointmentend scheduledend finish finishtime ende endzeit fin heuredefin heurefin "
ENDS += "horadefin horafin einde eind eindtijd"
# These are an appointment's only if no job has a duration.
FROM = "from timefrom fromtime appointmentfrom bookedfrom von uhrzeitvon terminvon ab de desde van vanaf"
TO = "to until timeto totime appointmentto bookedto till bis uhrzeitbis terminbis a jusqua hasta tot"
_FURTHER_AXES = {
    "lat": "gpslat gpslatitude geolat breitengrad breite geobreite latitud breedtegraad breedte",
    "lon": "gpslon gpslng gpslong gpslongitude geolon langengrad laengengrad geolange lange laenge longitud "
    "lengtegraad lengte",
}
_SKILLS = "qualification qualifikation qualifikationen fahigkeit fahigkeiten faehigkeiten kenntnisse gewerk "
_SKILLS += "competence competences competencesrequises metier habilidad habilidades competencia competencias "
_SKILLS += "especialidad oficio vaardigheid vaardigheden competentie competenties kwalificatie kwalificaties"


# With a unit of time, these head the length of a job or of a drive: `Est. mins`, `travel_seconds`.
_EXPECTED = (
    "est estimated estimate planned expected approx allowed booked geschatzte geschaetzte geplante soll estimee "
    "estimees estime prevue prevues prevu estimada estimadas estimado estimados prevista previsto geschatte geplande"
)
LENGTH_WORDS = {
    "jobs": f"{_EXPECTED} job work task visit service labour labor effort onsite duration aufwand "
    "dauer duree duracion duur",
    "travel": f"{_EXPECTED} travel drive driving trip duration fahrzeit fahrt dauer trajet duree "
    "viaje duracion reistijd",
}
TIME_WORDS = "time length zeit temps tiempo tijd"


def _paired(these: str, those: str) -> str:
    """In either order, as in `Home lat` and `Début du créneau`."""
    pairs = [(one, other) for one in these.split() for other in those.split()]
    joined = [other + of + one for one, other in pairs for of in ("", "of", "de", "du", "dela")]
    return " ".join([*(one + other for one, other in pairs), *joined])


def _further_place(whose: str) -> dict[str, str]:
    axes = {axis: f"{_PLACE[axis].replace('|', '')} {more}" for axis, more in _FURTHER_AXES.items()}
    return {axis: f"{more} {_paired(whose, axes[axis])}" for axis, more in _FURTHER_AXES.items()}


_WINDOW = (
    "window timewindow tw arrivalwindow servicewindow deliverywindow visitwindow appointmentwindow slot timeslot "
    "zeitfenster creneau creneauhoraire plagehoraire fenetre ventana ventanahoraria franja franjahoraria tijdvenster "
    "venster tijdvak"
)
_OPENS = _paired(
    _WINDOW, "start starttime from begin open opens earliest von ab beginn anfang debut inicio desde van"
)
_CLOSES = _paired(
    _WINDOW, "end endtime to until finish close closes latest bis ende fin hasta tot eind einde"
)


def _numbered(things: str) -> str:
    """`Order No`, `No. of order` and so on, and only then the bare words."""
    after, before = (
        ("no", "nr", "number", "nummer", "id", "ref", "snr", "snummer"),
        ("n", "no", "num", "numero", "id"),
    )
    names = [thing + word for thing in things.split() for word in after]
    names += [word + of + thing for thing in things.split() for word in before for of in ("", "d", "de")]
    return " ".join([*names, "nr no n nummer numero number kennung identifiant codigo", things])


# These count only where none of the above is present, the first before the second, and only if the cells fit.
FURTHER_SPELLINGS = {
    "jobs": {
        "id": _numbered(
            "job order workorder wo ticket call visit booking appointment case auftrag einsatz intervention commande "
            "ordre pedido orden trabajo servicio tarea opdracht werkbon werkorder klus"
        )
        + " referenz referencia referentie customer client kunde cliente klant site nom nombre naam",
        **_further_place("site job customer client address location kunde cliente klant"),
        "earliest": "windowfrom earliestarrival fruhestens fruehestens fruhesterbeginn fruhesterstart zeitfenstervon "
        f"auplustot debutauplustot nonantes noantesde lomastemprano vroegst vroegste vroegstestart "
        f"{_OPENS} {FROM} {STARTS}",
        "latest": "windowto latestarrival spatestens spaetestens spatesterbeginn spatesterstart zeitfensterbis frist "
        f"auplustard debutauplustard echeance nodespuesde lomastarde horalimite uiterlijk laatst "
        f"laatste {_CLOSES} {TO} {ENDS}",
        "duration": "estimatedduration estduration timeonsite worktime jobtime dauer arbeitszeit servicezeit duree "
        "dureeestimee duracion tiempodeservicio duur tijdsduur werktijd mins minuten minutos "
        "hours hrs stunden heures horas uren "
        + _paired(_EXPECTED + " visit task", "duration dauer duree duracion duur"),
        "skills": f"requiredskill {_SKILLS}",
        "drop_cost": "strafkosten penalite penalizacion boete",
        "assigned_to": "assignedtechnician assignedengineer zugewiesen zugewiesenan affectea assignea attribuea "
        "asignado asignadoa toegewezen toegewezenaan",
    },
    "staff": {
        "id": _numbered(
            "staff employee technician tech engineer worker driver resource personal mitarbeiter techniker monteur "
            "technicien employe salarie intervenant tecnico empleado operario medewerker technicus personeel"
        )
        + " matricule fullname employeename technicianname nom nombre naam",
        "skills": _SKILLS,
        "cost": "dailyrate kosten tagessatz tageskosten lohn cout coutjournalier tauxjournalier salaire coste costo "
        "costediario tarifadiaria salario dagtarief dagloon loon salaris",
        "count": "anzahl effectif cantidad aantal",
        **_further_place("home base wohnort zuhause domicile domicilio casa thuis woonplaats"),
        "shift_start": "workstart availablefrom schichtbeginn arbeitsbeginn dienstbeginn debutdeservice debutservice "
        f"iniciodeturno inicioturno entrada begindienst startdienst dienstbegin dienststart {_OPENS} {FROM} {STARTS}",
        "shift_end": "workend availableto availableuntil schichtende arbeitsende dienstende findeservice finservice "
        f"findeturno finturno salida eindedienst diensteinde {_CLOSES} {TO} {ENDS}",
    },
    "travel": {
        "from": "von de depart origine desde origen van",
        "to": "nach bis a vers arrivee hasta destino naar",
        "time": "drivetime drivingtime fahrzeit zeit dauer temps tempsdetrajet duree tiempo duracion reistijd tijd "
        "minuten minutos mins seconds secs sekunden secondes segundos seconden hours stunden heures horas uren",
        "distance": "entfernung distanz strecke distancia afstand kilometres kilometers metres meters miles "
        "kilometer meter kilometros metros meilen millas",
    },
}
# Headers of columns that are no part of the plan, or that hold two of its values.
HELPERS = {
    "date": "date day jobdate visitdate servicedate scheduleddate planneddate appointmentdate workdate "
    "datum tag termin termindatum jour datedintervention fecha dia dag plandatum",
    "status": "status state jobstatus orderstatus stage availability attendance zustand auftragsstatus statut etat "
    "estado situacion toestand absence abwesenheit anwesenheit ausencia afwezigheid",
    "available": "available availability active working onduty present verfugbar aktiv anwesend "
    "disponible actif activo "
    "beschikbaar actief aanwezig",
    "coordinates": "coordinates coordinate coords gps gpscoordinates geo geolocation location position latlon latlng "
    "latlong latitudelongitude lonlat lnglat longlat longitudelatitude wkt home homecoordinates koordinaten standort "
    "coordonnees coordonneesgps coordenadas ubicacion coordinaten locatie",
    "address": "address fulladdress siteaddress jobaddress customeraddress homeaddress streetaddress address1 "
    "addressline1 addr adresse anschrift direccion domicilio adres",
    "street": "street streetname road strasse str rue voie calle straat straatnaam",
    "house_number": "housenumber houseno housenr streetnumber streetno number no nr "
    "hausnummer hausnr numero n huisnummer huisnr",
    "postcode": "postcode postalcode zip zipcode plz postleitzahl codepostal cp codigopostal",
    "town": "town city village ort stadt ville commune ciudad localidad plaats woonplaats",
    "shift": "shift shifts schichten turnos diensten hours shifthours shifttime shifttimes workinghours workhours "
    "availability schicht arbeitszeit "
    "dienstzeit horaire horaires service horario turno jornada dienst werktijd werktijden",
}
ADDRESS = (
    "add?res|anschrift|direccion|street|strasse|straat|^rue|calle|post(al)?code|zip|plz|codepostal|codigopostal"
    "|town|city|^ort$|stadt|ville|ciudad|plaats"
)
TABLE_NAMES = {
    "jobs": "job joblist orders workorders tasks visits appointments bookings tickets auftrage auftraege einsatze "
    "termine interventions commandes taches trabajos pedidos ordenes tareas visitas opdrachten klussen werkbonnen",
    "staff": "stafflist technicians engineers employees people team crew workers drivers resources mitarbeiter "
    "personal techniker personnel techniciens employes equipe tecnicos empleados personeel medewerkers monteurs",
    "travel": "traveltime traveltimes drivetimes drivingtimes fahrzeiten tempsdetrajet trajets tiemposdeviaje "
    "reistijden",
    "roster": "rosters rota rotas staffroster staffrota dutyroster shifts shiftplan dienstplan schichtplan schichten "
    "planning horaires cuadrante turnos horarios rooster dienstrooster werkrooster diensten",
}

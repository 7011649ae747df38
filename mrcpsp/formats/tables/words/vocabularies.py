"""The usual names of columns, and what each one means."""

from mrcpsp.formats.tables.words.headings import Vocabulary

_ID = "id code # no nr num number ref key uid uniqueid identifier identification kennung codigo"
_NAME = "name title description desc bezeichnung nombre nom nome naam nazwa"
_LAG = "lag lagtime leadlag laglead offset"
_LINK_TYPE = "linktype relationshiptype dependencytype relationtype predecessortype relationship relation"

TASKS = Vocabulary(
    {
        "id": f"activityid taskid {_ID} taskcode activitycode sno srno slno item itemno row pos position",
        "name": "activityname taskname name task activity tasks activities title description desc workitem "
        "vorgangsname vorgang aufgabe tatigkeit bezeichnung nombredetarea nombre tarea actividad nomdelatache "
        "nom tache nomedatarefa nome tarefa attivita taaknaam taak naam nazwa",
        "duration": "duration dur durations workingdays workdays days numberofdays noofdays dauer duracion duree "
        "duracao durata duur kalendertage edays elapsedtime weeks hours",
        "optimistic": "optimistic optimisticduration optimisticdur optimistictime optimisticestimate "
        "durationoptimistic bestcase bestcaseduration minimumduration minduration durationmin shortestduration "
        "optimistisch optimistischedauer optimiste dureeoptimiste optimista duracionoptimista",
        "pessimistic": "pessimistic pessimisticduration pessimisticdur pessimistictime pessimisticestimate "
        "durationpessimistic worstcase worstcaseduration maximumduration maxduration durationmax longestduration "
        "pessimistisch pessimistischedauer pessimiste dureepessimiste pesimista duracionpesimista",
        "predecessors": "predecessordetails predecessors predecessor predecessorids predecessorid preds pred dependson "
        "dependencies dependency depends dependenton precededby precedingactivities precedence prerequisites "
        "blockedby after follows vorganger predecesoras predecesores predecesseurs predecessoras predecessori "
        "antecesores",
        "successors": "successordetails successors successor successorids succs succ blocking blocks "
        "nachfolger sucesoras successeurs",
        "link_type": _LINK_TYPE,
        "lag": _LAG,
        "start": "start startdate begin begindate datestart starts startson from starttime anfang beginn comienzo "
        "inicio fechadeinicio fechainicio debut datededebut inizio von firstweek startingweek "
        "startwoche anfangswoche semainededebut semanadeinicio",
        "finish": "finish finishdate end enddate dateend ends endson to endtime finishtime ende fin fechadefin "
        "fechafin datedefin termino fine einde bis lastweek endingweek "
        "endwoche semainedefin semanadefin duedate dueon due",
        "group": "group phase wbsname section sectioncolumn stage workpackage category area gruppe fase grupo groupe",
        "outline": "wbs wbscode wbsid wbsoutline outlinenumber outline wbsno wbsnumber wbs# psp pspcode edt "
        "gliederungsnummer numerohierarchique numerodeesquema",
        "level": "outlinelevel level wbslevel indent hierarchy gliederungsebene niveldeesquema niveauhierarchique",
        "parent": "parent parentid",
        "summary": "summary issummary",
        "duration_unit": "durationunit durationunits timeunit unit units",
        "milestone": "milestone ismilestone meilenstein hito jalon",
        "active": "active isactive enabled aktiv actif activo ativo inactive isinactive cancelled canceled iscancelled "
        "excluded deleted isdeleted include inscope status",
        "mode": "mode modename modus",
        "cost": "cost costs fixedcost budget kosten costo coste cout custo",
        "currency": "currency wahrung devise moneda",
        "resources": "resources resourcenames resourcesused resource resourcename resourceids demands assignedto "
        "assignee crew crews equipment plant ressourcen ressourcennamen recursos nombresdelosrecursos ressources "
        "nomsressources",
        "loads": "assignments",
        "materials": "materials materialsused",
        "not_before": "notbefore startnoearlierthan earliestbegin",
        "deadline": "deadline finishnolaterthan stichtag",
        "damages": "damages liquidateddamages delaydamages lds lads",
        "finish_damages": "damagesonthefinish",
        "notice": "notice noticeperiod",
        "pinned_mode": "pinnedmode",
        "pinned_start": "pinnedstart muststarton",
        "calendar": "calendar taskcalendar activitycalendar calendarname calendarid kalender vorgangskalender "
        "calendrier calendario",
        "constraint": "aslateaspossible alap constrainttype primaryconstraint constraint einschrankungsart "
        "typedecontrainte tipoderestriccion",
        "project_start": "projectstart",
        "workdays": "workingweek",
        "holidays": "holidays",
    },
    timed=("duration", "optimistic", "pessimistic", "lag", "start", "finish", "damages", "notice"),
)
# Vaguer headings, which count only where no column has that meaning.
LAST_RESORTS = Vocabulary(
    {
        "name": "label",
        "duration": "mostlikely mostlikelyduration mostlikelytime mostlikelyestimate likely likelyduration "
        "time normaltime timerequired timeneeded lengthdays lengthweeks",
        "predecessors": " ".join(
            start + end
            for start in ("predecessor", "pred", "preceding", "dependson", "dependency", "blockedby", "requires")
            for end in ("", "id", "ids", "name", "names", "tasks", "activities", "list", "codes")
        ),
    },
    timed=("duration",),
)
RENTALS = Vocabulary(
    {
        "id": f"resourceid {_ID}",
        "name": f"resourcename {_NAME} resource rental ressourcenname nomdelaressource nombredelrecurso",
        "capacity": "capacity maxunits limit available availability units quantity qty maxeinheiten capacitemax "
        "capacidadmaxima unidadesmaximas",
        "capacity_changes": "capacitychanges",
        "visits": "visits",
        "shared": "shared",
        "supplier": "supplier vendor hirefirm hirecompany rentalcompany lieferant vermieter fournisseur",
        "release": "release releasedate released availablefrom from",
        "due": "due duedate dueback until",
        "penalty": "penalty latepenalty",
        "rent": "rent hireterms",
        "day_rate": "dayrate dailyrate rateperday rateday dailyhire tagessatz tagesmiete",
        "week_rate": "weekrate weeklyrate rateperweek rateweek rentperweek rentweek weeklyrent weeklyhire wochenmiete",
        "month_rate": "4weekrate fourweekrate 28dayrate monthrate monthlyrate ratepermonth ratemonth rentpermonth "
        "rentmonth monthlyrent monthlyhire monatsmiete pcm rentpcm ratepcm ratepercalendarmonth",
        "minimum": "minimumhire minhire minimumhireperiod minimumrental minimumperiod mindestmiete",
        "delivery": "delivery deliverycharge deliverycost deliveryandcollection deliverycollection transport haulage "
        "deliveryeachway transporteachway mobilisation mobilization",
        "collection": "collection collectioncharge collectioncost pickup demobilisation demobilization",
        "erection": "erection erectanddismantle erectdismantle erectionanddismantling erectingdismantling "
        "erectinganddismantling erectiondismantling",
        "dismantling": "dismantle dismantling",
        "operator": "operator operatorrate operatorperhour operatorperday",
        "waiver": "damagewaiver waiver damagewaiver% waiver%",
        "notice": "notice noticeperiod offhirenotice leadtime",
        "days_off": "daysoff servicedays nonworkingdays unavailable",
        "weather": "weather losttoweather weatherdays",
        "signed": "contractsigned",
        "charged": "charged chargedby",
        "type": "type resourcetype art tipo",
        "unit": "materiallabel materialbeschriftung etiquettemateriel etiquetadematerial",
        "rate": "standardrate stdrate standardsatz tauxstandard tasaestandar",
        "use_cost": "costperuse costuse kostenproeinsatz kosteneinsatz coutparutilisation coututilisation "
        "costoporuso costouso",
    },
    timed=("penalty", "rent", "minimum", "operator", "notice"),
)
CALENDARS = Vocabulary(
    {
        "id": f"calendarid {_ID}",
        "name": f"calendarname calendar {_NAME}",
        "workdays": "workingweek workweek workdays workingdays week",
        "holidays": "holidays daysoff nonworkingdays",
        "extra_days": "extraworkingdays extradays",
        "short_days": "shortdays",
    }
)
MATERIALS = Vocabulary(
    {
        "id": f"materialid {_ID}",
        "name": f"materialname {_NAME} material",
        "unit": "unit units uom",
        "unit_cost": "unitcost unitprice costunit priceunit price rate",
        "budget": "budget limit",
    }
)
ASSIGNMENTS = Vocabulary(
    {
        "task_id": "taskid activityid",
        "task": "taskname activityname task activity vorgangsname nomdelatache nombredetarea",
        "resource_id": "resourceid",
        "resource_name": "resourcename resource ressourcenname nomdelaressource nombredelrecurso",
        "units": "units assignmentunits einheiten unites unidades",
        "work": "work scheduledwork arbeit travail trabajo",
    }
)
LINKS = Vocabulary(
    {
        "predecessor": "predecessor predecessorid pred from",
        "successor": "successor successorid succ to activity activityid task taskid",
        "link_type": f"{_LINK_TYPE} type",
        "lag": _LAG,
    },
    timed=("lag",),
)

IN_OWN_LISTS = {"id", "name", "group", "mode", "duration", "predecessors", "resources", "materials", "cost"}
# Read only in the lists that mrcpsp writes: elsewhere, Hours a day is effort.
OWN_HEADINGS = {
    "hours_per_day": "Hours a day",
    "step": "Plan in steps of",
    "extra_days": "Extra working days",
    "short_days": "Short days",
    "calendars": "Other calendars",
    "start_hours": "Hours into start day",
}
NAME_HEADINGS = {"resource_names": "Resource names", "material_names": "Material names"}
FINISH_DAMAGES = "Damages on the finish"
KIND_SETTING = "Kind of job"
SPREAD_SETTINGS = {"least": "Least factor", "most": "Most factor", "correlation": "Correlation"}
# The columns and sheets of an exported plan that follow from the rest of it.
OWN_RESULTS = frozenset((
    "hours into finish day", "returned", "days late", "periods late", "late cost", "rent cost", "hire list",
    "materials used", "costs",
))  # fmt: skip
# What the planner can say that a task list's column holds.
MEANINGS = {
    "id": "Id",
    "name": "Name",
    "duration": "Duration",
    "optimistic": "Optimistic duration",
    "pessimistic": "Pessimistic duration",
    "duration_unit": "Unit of the duration",
    "predecessors": "Predecessors",
    "successors": "Successors",
    "link_type": "Link type",
    "lag": "Lag",
    "start": "Start",
    "finish": "Finish",
    "resources": "List of resources",
    "units": "Units of the resource in its row",
    "resource": "Units of one resource",
    "materials": "List of materials",
    "material": "Amount of one material",
    "resource_names": "Names of the resources, as mrcpsp writes them",
    "material_names": "Names of the materials, as mrcpsp writes them",
    "loads": "Loads by resource id, as in 3:50.00",
    "cost": "Cost",
    "currency": "Currency",
    "mode": "Mode",
    "calendar": "Calendar",
    "constraint": "Constraint, such as as late as possible",
    "group": "Group",
    "outline": "Outline code",
    "level": "Outline level",
    "parent": "Parent's id",
    "summary": "Summary (yes or no)",
    "milestone": "Milestone (yes or no)",
    "active": "Active (yes or no)",
    "not_before": "Not before",
    "deadline": "Deadline",
    "damages": "Damages",
    "finish_damages": FINISH_DAMAGES,
    "notice": "Notice that the mode needs",
    "pinned_mode": "Pinned mode",
    "pinned_start": "Pinned start",
    "actual_start": "Actual start",
    "actual_finish": "Actual finish",
    "remaining": "Remaining duration",
    "percent": "% complete",
    "mode_in_use": "Mode in use",
    "paused": "Paused (yes or no)",
    "resumes": "When paused work resumes",
    "status_date": "Status date",
    "project_start": "Project start",
    "workdays": "Working week",
    "holidays": "Holidays",
    **OWN_HEADINGS,
    "ignore": "Leave out",
}
OWN_TIMES = ("not_before", "deadline", "pinned_start")
MONEY = (
    "cost", "penalty", "rent", "unit_cost", "rate", "use_cost", "day_rate", "week_rate", "month_rate", "delivery",
    "collection",
)  # fmt: skip
REPEATABLE = frozenset(
    ("predecessors", "successors", "resources", "resource", "materials", "material", "active", "ignore")
)

"""Most of a file from MS Project is figures that the reader passes over. Without them it is read in half the time."""

import re

UNREAD = """
ACWP ActualCost ActualOvertimeCost ActualOvertimeWork ActualWork BCWP BCWS BookingType BudgetCost BudgetWork CV
CommitmentType Confirmed CostVariance CreateDate CreationDate Critical DisplayAsSummary EarnedValueMethod EffortDriven
Estimated FinishSlack FinishVariance FixedCostAccrual FixedMaterial FreeSlack FreeformDurationFormat GUID
HasFixedRateUnits HideBar IsPublished IsSubprojectReadOnly LateFinish LateStart LevelAssignments LevelingCanSplit
LevelingDelayFormat LinkedFields OverAllocated Overallocated OvertimeCost PercentWorkComplete PhysicalPercentComplete
PreLeveledFinish PreLeveledStart Priority RateScale Recurring RegularWork RemainingCost RemainingOvertimeCost
RemainingOvertimeWork RemainingWork ResponsePending ResumeValid Rollup StartSlack StartVariance TotalSlack UpdateNeeded
VAC WorkVariance
""".split()  # noqa: SIM905
# Both match only what is well formed, so damage is still found.
_BY_THE_DAY = re.compile(rb"<TimephasedData>(?:\s*<(\w+)(?:>[\w:.-]*</\1>|/>))*\s*</TimephasedData>\s*")
_FIGURE = re.compile(rb"<(%s)>[\w:.,-]*</\1>\s*" % "|".join(UNREAD).encode())


def slimmed(data: bytes) -> bytes:
    return _FIGURE.sub(b"", _BY_THE_DAY.sub(b"", data))

"""A plan as MS Project and P6 can hold it, on clock times. Their writers spell this out."""

from mrcpsp.formats.outgoing.layout import Layout, ToolTask, plan_layout, project_layout

__all__ = ["Layout", "ToolTask", "plan_layout", "project_layout"]

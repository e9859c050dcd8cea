"""Everything that Enfesto writes: the plan, the report and the exports."""

from enfesto.writing.outputs import write_outputs
from enfesto.writing.plan_file import write_plan

__all__ = ["write_outputs", "write_plan"]

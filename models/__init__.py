"""The order and the plan, geometry, the plan check, bounds and the SCIP models."""

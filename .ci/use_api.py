"""Solve an order through the public API of the installed wheel: use_api.py ORDER PLAN"""

import sys
from pathlib import Path

import enfesto

if __name__ == "__main__":
    order_path, plan_path = sys.argv[1:]
    assert Path(enfesto.__file__).resolve().is_relative_to(Path(sys.prefix).resolve()), enfesto.__file__
    plan = enfesto.solve(enfesto.read_order(order_path), time_limit=8)
    enfesto.write_plan(plan, plan_path)
    assert plan.bins
    assert enfesto.read_plan(plan_path).markers == plan.markers

"""What release 1.0.0 stored and exported must keep working. Add to these tests; never loosen them."""

import inspect
import json
from pathlib import Path

import pytest

import enfesto
from models.check import plan_faults
from tests.truth import solved

STORED = Path(__file__).parent.parent / "stored"


def test_the_stored_plan_opens_whole_and_passes_the_check(tmp_path):
    plan = enfesto.read_plan(STORED / "plan-1.json")
    assert plan_faults(plan) == []
    enfesto.write_plan(plan, tmp_path / "again.json")
    stored, again = (
        json.loads(path.read_text("utf-8")) for path in (STORED / "plan-1.json", tmp_path / "again.json")
    )
    assert {key: again[key] for key in stored} == stored


def test_the_stored_order_means_what_it_did_and_its_plan_warm_starts_it():
    order, plan = enfesto.read_order(STORED / "order-1.toml"), enfesto.read_plan(STORED / "plan-1.json")
    assert order == plan.order
    assert solved(order, work=1e-3, warm_start=plan).objective <= plan.objective + 1e-6


def test_the_public_names_and_arguments_stay():
    types = "Order Fabric Bins Piece Mark Product Plan Progress"
    errors = "EnfestoError InputError OutputError NoPlanError EnfestoWarning"
    for name in f"read_order solve read_plan write_plan {types} {errors}".split():
        assert name in enfesto.__all__
        assert getattr(enfesto, name).__doc__
    arguments = [
        "order",
        "time_limit",
        "workers",
        "seed",
        "method",
        "warm_start",
        "work_limit",
        "scheduler",
        "progress",
    ]
    assert list(inspect.signature(enfesto.solve).parameters)[: len(arguments)] == arguments
    with pytest.raises(enfesto.EnfestoError):
        enfesto.solve("order.json")

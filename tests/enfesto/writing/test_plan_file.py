import json

from enfesto.reading import read_plan
from enfesto.writing import write_plan
from tests.plans import square_plan, vest_plan


def test_a_plan_comes_back_exactly(tmp_path):
    write_plan(vest_plan(), tmp_path / "plan.json")
    assert read_plan(tmp_path / "plan.json") == vest_plan()


def test_the_file_is_utf8_without_nulls_and_starts_with_the_figures(tmp_path):
    plan = square_plan(name="calção 前片")
    write_plan(plan, str(tmp_path / "plan.json"))
    text = (tmp_path / "plan.json").read_text("utf-8")
    assert json.loads(text) == plan.model_dump(mode="json", exclude_none=True)
    assert "calção 前片" in text
    assert "null" not in text
    assert '  "efficiency": 0.5,' in text.splitlines()[:10]

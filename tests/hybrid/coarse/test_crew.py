from hybrid.coarse.crew import Crew


def test_each_routine_gets_its_own_results_and_may_wait_for_another():
    heard = []

    def first():
        heard.append((yield "a"))

    def second():
        while not heard:
            yield None
        heard.append((yield "b"))

    crew = Crew([first(), second()])
    assert [crew.next_task(), crew.next_task()] == ["a", None]
    crew.absorb("a", 1)
    assert crew.next_task() == "b"
    crew.absorb("b", None)
    assert (crew.next_task(), heard) == (None, [1, None])

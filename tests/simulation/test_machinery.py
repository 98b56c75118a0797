import threading
import time

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numba import njit
from scipy import stats

from rbs.simulation import events
from rbs.simulation.durations import Shape, draw, durations
from rbs.simulation.replications import Tally, replicate
from rbs.simulation.streams import alias_table, logarithmic, new_streams, pick, uniform

N = 40_000


def sample(function, *args):
    compiled = njit(lambda streams, *rest: [function(streams, 0, *rest) for _ in range(N)])
    return np.array(compiled(new_streams(1, 0, 1), *args))


def test_a_stream_is_uniform_and_uncorrelated():
    values = sample(uniform)
    assert stats.kstest(values, "uniform").pvalue > 0.001
    assert abs(np.corrcoef(values[1:], values[:-1])[0, 1]) < 4 / N**0.5


def test_streams_differ_by_seed_replication_and_index():
    assert len({*new_streams(1, 0, 3), *new_streams(1, 1, 3), *new_streams(2, 0, 3)}) == 9


def test_alias_picks_in_proportion():
    weights = np.array([5, 0.2, 1, 1, 30, 0.05, 7])
    counts = np.bincount(sample(pick, alias_table(weights)))
    assert stats.chisquare(counts, N * weights / weights.sum()).pvalue > 0.001


def test_batch_sizes_are_logarithmic():
    counts = np.bincount(sample(logarithmic, 4.0).clip(max=12))[1:]
    expected = stats.logser.pmf(np.arange(1, 12), 0.75)
    assert stats.chisquare(counts, N * np.append(expected, 1 - expected.sum())).pvalue > 0.001


def test_durations_have_their_distributions():
    shapes = [Shape.EXPONENTIAL, Shape.LOGNORMAL, Shape.WEIBULL, Shape.CONSTANT, Shape.CONSTANT]
    table = durations(np.full(5, 20.0), shapes, [1, 0.5, 2, 1, 1], [4, 0, 0, 0, 0], observed={4: [1.0, 9.0]})
    lognormal = stats.lognorm(np.sqrt(np.log(1.25)), scale=20 / np.sqrt(1.25))
    for at, exact in enumerate([stats.expon(4, 16), lognormal, stats.weibull_min(2, scale=40 / np.sqrt(np.pi))]):
        assert exact.mean() == pytest.approx(20)
        assert stats.kstest(sample(draw, table, at), exact.cdf).pvalue > 0.001
    assert (set(sample(draw, table, 3)), set(sample(draw, table, 4))) == ({20}, {1, 9})


@given(st.lists(st.tuples(st.sampled_from([0, 0.1, 1, 2.5, 40, 900]), st.floats(0, 3)), max_size=60), st.floats(0.1, 9))
def test_the_calendar_gives_events_in_time_order_and_ties_first_come(steps, rate):
    calendar, now, due, taken = events.new_calendar(len(steps) + 1, rate, 1), 0.0, [], []
    for serial, (delay, pause) in enumerate([*steps, (0, 1000)]):
        book = as_objects(calendar)
        events.schedule(book, events.new_note(book, 0, serial, 0), now + delay)
        due.append((now + delay, serial))
        now += pause
        while (at := events.next_event(book, now)) != events.NOTHING:
            taken.append((book.notes[at].time, book.notes[at].subject))
            events.discard(book, at)
        assert taken == sorted(event for event in due if event[0] <= now)


def as_objects(calendar):
    """Lets the uncompiled functions read fields as attributes."""
    return calendar._replace(notes=calendar.notes.view(np.recarray), state=calendar.state.view(np.recarray))


def test_replications_come_in_order_whichever_finishes_first():
    second_is_done = threading.Event()

    def run(index, _):
        if index == 0:
            second_is_done.wait(10)
        second_is_done.set()
        return index

    assert list(replicate(run, 9, threads=2)) == list(range(9))


def test_an_interrupt_stops_replications_in_mid_run():
    finished = []

    def run(index, report):
        for _ in range(3000):
            report(0.5)
            time.sleep(0.01)
        finished.append(index)

    def interrupt(_):
        raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        list(replicate(run, 5, threads=2, progress=interrupt))
    assert finished == []


def test_a_tally_gives_students_interval():
    values, tally = np.random.RandomState(0).normal(1e6, 1, (7, 2)), Tally()
    for row in values:
        tally.add(row)
    _, top = stats.t.interval(0.95, 6, values.mean(axis=0), stats.sem(values))
    assert tally.half_width == pytest.approx(top - tally.mean)

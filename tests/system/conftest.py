"""Fixtures that start real parts in the test's own directory, and end them whatever happens."""
import contextlib
import itertools

import pytest

from rig import Bedwatch, Broker, Subscriber


@pytest.fixture
def cleanup():
    with contextlib.ExitStack() as stack:
        yield stack


@pytest.fixture
def own(cleanup):
    """`own(process)` kills it at the end, and prints its log for a failed test to show."""
    def take(process):
        cleanup.callback(lambda: print(f"--- {process.log_path}\n{process.log()[-4000:]}"))
        cleanup.callback(process.kill)
        return process
    return take


@pytest.fixture
def start_broker(tmp_path, own):
    numbers = itertools.count()
    return lambda *args, **options: own(Broker(tmp_path / f"broker{next(numbers)}", *args, **options))


@pytest.fixture
def broker(start_broker):
    return start_broker()


@pytest.fixture
def subscribe(cleanup):
    def start(broker, *args, **options):
        subscriber = Subscriber(broker.port, *args, **options)
        cleanup.callback(subscriber.close)
        return subscriber
    return start


@pytest.fixture
def subscriber(broker, subscribe):
    return subscribe(broker)


@pytest.fixture
def start_bedwatch(tmp_path, own):
    """`start_bedwatch("station", settings, args=[], env={})`; the settings are used as given."""
    numbers = itertools.count()
    return lambda subcommand, settings, **options: own(
        Bedwatch(subcommand, settings, tmp_path / f"{subcommand}{next(numbers)}", **options))


@pytest.fixture
def start_hub(tmp_path, broker, start_bedwatch):
    """`start_hub(settings)` runs cot-1 on `broker` with a store of its own; `mqtt` keys are merged."""
    def start(settings, **options):
        bed = settings.get("bed", "cot-1")
        store = tmp_path / f"store-{bed}"
        store.mkdir(exist_ok=True)
        mqtt = {**broker.settings, **settings.get("mqtt", {})}
        return start_bedwatch("run", {"bed": bed, "storage": {"dir": str(store)}, **settings, "mqtt": mqtt}, **options)
    return start

"""Real parts for the system tests: a private broker, the unmodified binary, and a subscriber."""
from .broker import Broker
from .process import BEDWATCH, Bedwatch, Process, free_port, wait_until
from .subscriber import Subscriber

__all__ = ["BEDWATCH", "Bedwatch", "Broker", "Process", "Subscriber", "free_port", "wait_until"]

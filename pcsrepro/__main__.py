"""The entry point of ``python -m pcsrepro``."""

from pcsrepro._cli import console

console()

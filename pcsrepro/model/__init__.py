"""The problem and its answers: an instance, a tour and a front."""

from pcsrepro.model.front import Front
from pcsrepro.model.instance import Instance
from pcsrepro.model.loading import as_instance, bundled_names, load, reference_front
from pcsrepro.model.tour import Tour

__all__ = ["Front", "Instance", "Tour", "as_instance", "bundled_names", "load", "reference_front"]

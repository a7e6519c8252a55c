"""The problem and its answers: an `Instance`, a `Tour` and a `Front`.

The problem is the travelling salesman problem with profits (Feillet, Dejax and Gendreau 2005), with
two objectives: to minimise the cost of a route, and to maximise the prize that it collects.

`loading` reads an instance, with `tsplib` and `distances`, into a `parsed.Parsed`. `instance` has
that checked by `costs`, `prizes` and `cities`. `front_files` writes and reads fronts.
"""

from pcsrepro.model.front import Front
from pcsrepro.model.instance import Instance
from pcsrepro.model.loading import as_instance, bundled_names, load, reference_front
from pcsrepro.model.tour import Tour

__all__ = ["Front", "Instance", "Tour", "as_instance", "bundled_names", "load", "reference_front"]

"""Right answers, written differently from the solutions, which the checks must accept."""

ALTERNATIVES = {}

ALTERNATIVES[1, 1] = [
    """
def dominates(a, b, senses):
    gains = np.where(np.array(senses) == "min", np.subtract(b, a), np.subtract(a, b))
    return gains.min() >= 0 and gains.max() > 0
"""
]
ALTERNATIVES[1, 2] = [
    """
def offer(archive, point, senses):
    points = {*archive, point}
    return [p for p in points if not any(dominates(q, p, senses) for q in points)]
"""
]
ALTERNATIVES[1, 3] = [
    """
def offer_sorted(front, point):
    low, high = 0, len(front)
    while low < high:
        middle = (low + high) // 2
        if front[middle][0] <= point[0] and front[middle][1] <= point[1]:
            return False
        if front[middle][0] < point[0]:
            low = middle + 1
        else:
            high = middle
    while front[low : low + 1] and front[low][1] >= point[1]:
        front.pop(low)
    front.insert(low, point)
    return True
""",
    """
import bisect
def offer_sorted(front, point):
    place = bisect.bisect(front, point)
    if any(dominates(m, point, ["min"] * 2) or m == point for m in front[max(place - 1, 0):place]):
        return False
    del front[place : bisect.bisect(range(len(front)), -point[1], key=lambda i: -front[i][1])]
    bisect.insort(front, point)
    return True
""",
]
ALTERNATIVES[1, 4] = [
    """
def hypervolume(front, reference):
    f1, f2 = np.minimum([*front, reference], reference).T
    return np.diff(f1) @ (reference[1] - f2[:-1])
"""
]
ALTERNATIVES[1, 5] = [
    """
def contributions(front, reference):
    padded = [(None, reference[1])] + sorted(front) + [(reference[0], None)]
    return [(c[0] - b[0]) * (a[1] - b[1]) for a, b, c in zip(padded, padded[1:], padded[2:])]
""",
    """
def contributions(front, reference):
    areas = []
    for i, point in enumerate(front):
        near = front[max(i - 1, 0) : i + 2]
        others = [other for other in near if other != point]
        areas.append(hypervolume(near, reference) - hypervolume(others, reference))
    return areas
""",
    """
def contributions(front, reference):
    f1, f2 = np.reshape(front, (-1, 2)).T
    return list(np.diff(f1, append=reference[0]) * -np.diff(f2, prepend=reference[1]))
""",
]
ALTERNATIVES[2, 1] = [
    """
def sl_rule(old, new, senses, weights, temperature):
    delta = 0
    for x, y, sense, weight in zip(old, new, senses, weights):
        delta += weight * (y - x if sense == "min" else x - y)
    return np.exp(np.clip(-delta / temperature, -700, 0))
"""
]
ALTERNATIVES[2, 2] = [
    """
def tchebycheff_rule(old, new, senses, weights, temperature, ideal):
    def value(point):
        return max(w * abs(f - z) for w, f, z in zip(weights, point, ideal))
    return math.e ** min(0, (value(old) - value(new)) / temperature)
"""
]
ALTERNATIVES[2, 3] = [
    """
def nearest_neighbour(points, member, senses, ranges):
    loss = losses(points[member], points, senses)
    is_incomparable = (loss.max(axis=1) > 0) & (loss.min(axis=1) < 0)
    if is_incomparable.any():
        return np.where(is_incomparable, ((loss / ranges) ** 2).sum(axis=1), np.inf).argmin()
"""
]
ALTERNATIVES[2, 4] = [
    """
def updated_weights(weights, point, neighbour, senses, factor):
    new = weights.copy()
    for j, lead in enumerate(losses(point, neighbour, senses)):
        if lead:
            new[j] *= factor if lead > 0 else 1 / factor
    return tuple(weight / sum(new) for weight in new)
"""
]
ALTERNATIVES[3, 1] = [
    """
def steps_towards(order, guide):
    return {swapped(order, i, guide.index(job)) for i, job in enumerate(order)} - {order}
"""
]
ALTERNATIVES[3, 2] = [
    """
def swap_distance(order, guide):
    if order == guide:
        return 0
    return 1 + swap_distance(min(steps_towards(order, guide)), guide)
"""
]
ALTERNATIVES[3, 3] = [
    """
def relinking_path(start, guide, value, share):
    path = [(value(start), start)]
    while len(path) - 1 < share * swap_distance(start, guide):
        path.append(max((-value(step), step) for step in steps_towards(path[-1][1], guide)))
    return [order for _, order in path]
"""
]
ALTERNATIVES[3, 4] = [
    """
def mixed_path(start, guide, value):
    if start == guide:
        return [start]
    step = sorted(steps_towards(start, guide), key=value)[0]
    return [start, *reversed(mixed_path(guide, step, value))]
"""
]
ALTERNATIVES[3, 5] = [
    """
class Scheduling(BasicScheduling):
    steps_towards = staticmethod(steps_towards)

    def adjacent(self, order):
        return [swapped(order, i - 1, i) for i in range(1, 8)]

    def distant(self, order):
        moved = set()
        for old, new in permutations(range(8), 2):
            jobs = list(order)
            jobs.insert(new, jobs.pop(old))
            moved.add(tuple(jobs))
        return sorted(moved.difference(self.adjacent(order)))

    def neighbourhoods(self):
        return [self.adjacent, self.distant]
"""
]
ALTERNATIVES[4, 2] = [
    """
class Variant(textbook.Salesman):
    def random_neighbour(self, tour, rng):
        kind = rng.choice(["insert", "remove", "swap"], p=[0.44, 0.28, 0.28])
        return self.move(tour, kind, rng)
""",
    """
class Variant(textbook.Salesman):
    moves = 0

    def random_neighbour(self, tour, rng):
        self.moves += 1
        return self.move(tour, ("insert", "remove")[self.moves % 2], rng)
""",
]
ALTERNATIVES[4, 4] = [
    """
def compare(runs):
    archives = {label: [*runs[label].values()] for label in ("baseline", "variant")}
    return pcsrepro.Comparison(archives, reference=exact)
"""
]
ALTERNATIVES[4, 5] = [
    """
def conclude(plan, comparison):
    before, after = 100 * comparison.table["median_gap"]
    text = f"The median gap falls from {before:.0f} % to {after:.2f} per cent. The P-value is "
    return Conclusion("supported", text + "below 0.05. This holds for one instance and budget.")
"""
]
ALTERNATIVES[5, 1] = [
    """
def domination_counts(points):
    if not points:
        return [], []
    rows = np.array(points)[:, None]
    beats = (rows <= points).all(axis=2) & (rows < points).any(axis=2)
    return beats.sum(axis=0), [np.flatnonzero(row)[::-1] for row in beats]
"""
]
ALTERNATIVES[5, 2] = [
    """
def sorted_fronts(counts, dominated):
    remaining, fronts = dict(enumerate(counts)), []
    while remaining:
        fronts.append({i for i in remaining if remaining[i] == 0})
        for i in fronts[-1]:
            del remaining[i]
            for j in dominated[i]:
                remaining[j] -= 1
    return fronts
""",
    """
def sorted_fronts(counts, dominated):
    ranks = [0] * len(counts)
    for i in sorted(range(len(counts)), key=counts.__getitem__):
        for j in dominated[i]:
            ranks[j] = max(ranks[j], ranks[i] + 1)
    return [[i for i in range(len(ranks)) if ranks[i] == rank] for rank in sorted(set(ranks))]
""",
]
ALTERNATIVES[5, 3] = [
    """
def survivors(points, size):
    fronts = sorted_fronts(*domination_counts(points))
    for _ in range(len(points) - size):
        last = fronts.pop()[::-1]
        last.pop(np.argmin(crowding_distances([points[i] for i in last])))
        if last:
            fronts.append(last)
    return np.concatenate(fronts)
"""
]
ALTERNATIVES[5, 4] = [
    """
def pbi(point, weights, ideal, nadir, penalty):
    ranges = np.subtract(nadir, ideal)
    g = np.subtract(point, ideal) / np.where(ranges == 0, 1, ranges)
    d1 = g @ weights / np.linalg.norm(weights)
    return d1 + penalty * np.sqrt(max(0, g @ g - d1**2))
"""
]
ALTERNATIVES[5, 5] = [
    """
def replaced(child, points, weight_vectors, neighbours, scalarise, limit):
    def gain(k):
        return scalarise(points[k], weight_vectors[k]) - scalarise(child, weight_vectors[k])
    return sorted([k for k in neighbours if gain(k) > 0][:limit])
"""
]

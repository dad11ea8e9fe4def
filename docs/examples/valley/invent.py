"""Invents a mountain valley. Writes its terrain as an ESRI grid, and its S speeds as a table."""

from math import cos, exp, sin, tanh


def valley(x: float, y: float) -> float:
    """1 in the middle of the valley, and 0 far from it."""
    along, across = 0.85 * x + 0.53 * y, 0.85 * y - 0.53 * x
    return exp(-((along / 5500) ** 4) - ((across - 800 * sin(along / 2000)) / 2300) ** 2)


def height(x: float, y: float) -> float:
    hills = 0.0
    for k in range(24):  # waves in all directions, from 8 km long down to 2.7 km
        length, angle = 8000 * 0.954**k, 2.4 * k
        hills += 0.01 * length * cos(6.283 * (x * cos(angle) + y * sin(angle)) / length + k * k)
    return 400 + (600 + hills) * (1 - valley(x, y)) ** 2


def speed(x: float, y: float, depth: float) -> float:
    """Sediments fill the valley to a depth of about 1 km."""
    floor = 1600 * valley(x, y) - 650
    in_rock = (1 + tanh((depth - floor) / 320)) / 2
    return 1 / ((1 - in_rock) / (650 + 0.4 * depth) + in_rock / 2000)


places = range(-11000, 11001, 200)
with open("terrain.asc", "w") as file:
    print(f"ncols {len(places)}\nnrows {len(places)}\ncellsize {places.step}", file=file)
    print(f"xllcenter {places[0]}\nyllcenter {places[0]}", file=file)
    for y in reversed(places):
        print(*(f"{height(x, y):.1f}" for x in places), file=file)

with open("speeds.csv", "w") as file:
    print("x,y,depth,vs", file=file)
    for depth in *range(0, 2000, 100), 10000:
        for y in places:
            for x in places:
                print(f"{x},{y},{depth},{speed(x, y, depth):.0f}", file=file)

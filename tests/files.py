"""Small instance files of our own."""

KITE = [(0, 0), (3, 2), (5, -1), (2, -3)]  # each side rounds from 3.61 up to 4


def oplib(points=KITE, rewards=(2, 3, 8, 6), budget=15, rule="EUC_2D"):
    """With the defaults, the best tour is 1 3 4 1: reward 16, length 13. All four take 16."""
    lines = ["NAME : kite", "TYPE : OP", f"DIMENSION : {len(points)}"]
    lines += [f"COST_LIMIT : {budget}"] * (budget is not None)
    lines += [f"EDGE_WEIGHT_TYPE : {rule}", "NODE_COORD_SECTION"]
    lines += [f"{v} {x} {y}" for v, (x, y) in enumerate(points, 1)]
    lines += ["NODE_SCORE_SECTION", *(f"{v} {r}" for v, r in enumerate(rewards, 1))]
    return "\n".join([*lines, "DEPOT_SECTION", "1", "-1", "EOF", ""])


def explicit(matrix, budget=10):
    lines = ["NAME : grid", "TYPE : OP", f"DIMENSION : {len(matrix)}", f"COST_LIMIT : {budget}"]
    lines += ["EDGE_WEIGHT_TYPE : EXPLICIT", "EDGE_WEIGHT_FORMAT : FULL_MATRIX"]
    lines += ["EDGE_WEIGHT_SECTION", *(" ".join(map(str, row)) for row in matrix)]
    return "\n".join([*lines, "EOF", ""])

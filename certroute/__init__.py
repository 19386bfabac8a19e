"""Orienteering and regret-bounded vehicle routing, with checkable certificates."""

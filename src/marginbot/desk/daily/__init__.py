"""The trading day: when it closes, its close, and closing it again."""

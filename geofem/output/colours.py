"""The colours of curves, which stay apart for colour-blind readers."""

COLOURS = ["#1f5fa8", "#cc3311", "#009988", "#ee7733", "#882255", "#33bbee", "#999933", "#555555"]

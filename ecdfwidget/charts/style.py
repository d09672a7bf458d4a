"""Colours and dashes. Those of the data work on a light and on a dark background."""

# Six of Okabe and Ito's colour-blind-safe colours, then an indigo and an olive.
COLOURS = ("#1f7fc0", "#e69f00", "#009e73", "#cc79a7", "#56b4e9", "#d55e00", "#8a6fd1", "#999933")
DASHES = ((1, 0), (6, 3), (2, 2))

GREY = "#8a8f98"
# A style is a colour and a dash. Series number i has style i, unless there are too many.
STYLES = (*((colour, dash) for dash in DASHES for colour in COLOURS), (GREY, DASHES[0]))
CLOUD_STYLE = len(STYLES) - 1
ALERT_STYLE = 5  # vermilion, for the marked points of a single curve

INK = "#24292f"
SOFT_INK = "#57606a"
FONT = "Helvetica Neue, Helvetica, Arial, Liberation Sans, sans-serif"

BRUSH = "ecdfwidget_brush"  # the Vega-Lite selection of an exported chart

STATUS_COLOURS = {
    "pass": "#00684d",
    "fail": "#b3400a",
    "inconclusive": "#7a5a00",
    "chance": SOFT_INK,
}

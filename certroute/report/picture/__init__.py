"""The geometry of a drawing, which the plot and the page share."""

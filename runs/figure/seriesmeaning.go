package figure

import (
	"strings"

	"ghatfit/core/hat"
	"ghatfit/runs"
)

// seriesUnits has the parameters that have a unit. The others are ratios, shares or correlations.
var seriesUnits = map[string]string{
	"eta_post": "per day", "gamma_post": "per day", "gamma_pre": "per day", "d_change": "year", "d_steep": "per year",
}

// SeriesMeaning says what a series is, and in what unit.
func SeriesMeaning(s *runs.Snapshot, series int) string {
	if series == LogPosterior {
		return "lower is more probable"
	}
	name := SeriesName(s, series)
	if year, is := strings.CutPrefix(name, "screened_"); is {
		return "number screened in " + year + " (people)"
	}
	for _, field := range hat.ParamFields {
		if unit, has := seriesUnits[name]; field.Name == name && has {
			return field.Meaning + " (" + unit + ")"
		} else if field.Name == name {
			return field.Meaning + " (no unit)"
		}
	}
	return ""
}

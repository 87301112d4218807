package figure

import (
	"strings"

	"ghatfit/core/hat"
)

// units has that of each of [hat.ParamFields].
var units = map[string]string{
	"R0": "no unit", "r": "ratio", "k1": "0 to 1", "eta_post": "per day", "gamma_post": "per day",
	"b_gamma_pre": "ratio", "gamma_pre": "per day", "spec": "probability", "b_spec": "ratio", "u": "0 to 1",
	"d_change": "year", "eta_amp": "1 doubles it", "gamma_amp": "1 doubles it", "d_steep": "per year",
	"disp_act": "correlation", "disp_pass": "correlation",
}

// Meaning says what a fitted parameter is and, in brackets, its unit.
func Meaning(name string) string {
	if year, imputed := strings.CutPrefix(name, "screened_"); imputed {
		return "number screened in " + year + ", imputed (people)"
	}
	for _, field := range hat.ParamFields {
		if field.Name == name {
			// The list's wording leans on the line before, which a figure lacks.
			return strings.Replace(field.Meaning, "that improvement", "improvement in passive detection", 1) +
				" (" + units[name] + ")"
		}
	}
	return ""
}

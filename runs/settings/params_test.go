package settings

import (
	"strings"
	"testing"

	"ghatfit/core/hat"
	"ghatfit/runs/text"
)

func TestParamsObeyTheBoundsOfAFit(t *testing.T) {
	const rest = "R0 = 1.01\nr = 4\nk1 = 0.9\neta_post = 1e-4\ngamma_post = 3e-3\nspec = 0.999\nd_change = 2007\n" +
		"eta_amp = 1\ngamma_amp = 1\nd_steep = 1\ndisp_act = 4e-4\ndisp_pass = 3e-5\nu = 0.33\n"
	imputed := []hat.Imputed{{Year: 2005, Cases: 3, Most: 120_000}}
	for given, want := range map[string]string{
		"b_gamma_pre = 0.67\nscreened_2005 = 500": "",
		"gamma_pre = 1e-4\nscreened_2005 = 500":   "",
		"b_gamma_pre = 0.5\nscreened_2005 = 500":  `line 14, column 1, key "b_gamma_pre": b_gamma_pre must be at least 1 - u = 0.67`,
		"b_gamma_pre = 0.9\nscreened_2005 = 1e8":  "at most 120000",
	} {
		_, err := Default().ReadParams(text.File{Name: "p.toml", Data: []byte(rest + given)}, imputed)
		if (err == nil) != (want == "") || (err != nil && !strings.Contains(err.Error(), want)) {
			t.Errorf("%q gave %v, want %q", given, err, want)
		}
	}
}

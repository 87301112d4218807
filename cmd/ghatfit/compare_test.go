package main

import (
	"math"
	"slices"
	"strings"
	"testing"

	"ghatfit/core/testkit"
	"ghatfit/runs/analysis"
)

func TestCompareAndPriors(t *testing.T) {
	t.Parallel()
	d := newDesk(t)
	fit := func(data, settings string) { d.run("fit", data, "--settings", settings, "--model", "deterministic") }
	fit("tiny.csv", "tiny.toml")

	d.fails(2, `did not fit "k1"; it fitted R0, gamma_post, u`, "priors", "ghatfit-runs/A", "--only", "k1")
	some := d.run("priors", "ghatfit-runs/A", "--only", "u")
	if !strings.Contains(some, `R0 = "1 + exp(10)"`) || strings.Contains(some, "beta(20, 40)") {
		t.Errorf("--only u gives\n%s", some)
	}
	d.write("carried.toml", "ess = 50\n"+d.run("priors", "ghatfit-runs/A"))
	fit("tiny.csv", "carried.toml")
	for _, prior := range decode[analysis.CarriedPriors](d, "priors", "ghatfit-runs/A").Priors {
		if !strings.Contains(d.read("ghatfit-runs/A-2/settings.toml"), prior.Prior) {
			t.Errorf("%s = %s was not read back", prior.Name, prior.Prior)
		}
	}

	// Priors that have seen the data must find them more probable.
	fits := decode[analysis.Comparison](d, "compare", "ghatfit-runs").Fits
	if len(fits) != 2 || fits[1].LogEvidence <= fits[0].LogEvidence ||
		!slices.Contains(fits[0].Differs, "R0 = 1 + exp(10)") {
		t.Fatalf("the comparison is %+v", fits)
	}
	testkit.Near(t, "weight", fits[1].Weight, 1/(1+math.Exp(fits[0].LogEvidence-fits[1].LogEvidence)), 1e-9)

	d.write("revised.csv", strings.Replace(d.read("tiny.csv"), "400,1,1", "400,2,1", 1))
	fit("revised.csv", "tiny.toml")
	d.fails(2, "their rows for 1999 differ", "compare", "ghatfit-runs/A", "ghatfit-runs/A-3")
	d.fails(1, "cannot be trusted", "compare", "ghatfit-runs/A", "--proposals", "20")
}

package main

import (
	"math"
	"testing"

	"ghatfit/core/testkit"
	"ghatfit/runs/analysis"
	"ghatfit/runs/report"
)

func TestLoglikKeepsTheBootstrapFilterUnlessAsked(t *testing.T) {
	d := newDesk(t)
	args := []string{"loglik", "example", "--area", "High", "--params", "example", "--particles", "32",
		"--replicates", "200"}
	blind := decode[analysis.Likelihood](d, args...)
	guided := decode[analysis.Likelihood](d, append(args, "--filter", "guided")...)
	if blind.Filter != "bootstrap" || guided.Filter != "guided" || !(guided.SD < blind.SD/2) {
		t.Errorf("by default %+v, and when asked %+v", blind, guided)
	}
	want := testkit.Values(t).Areas["High"]
	standardError := math.Hypot(float64(guided.SD)/math.Sqrt(200), want.StandardError)
	testkit.Near(t, "the guided log likelihood", float64(guided.Log), want.Stochastic, testkit.Sigmas*standardError)
	d.fails(exitUsage, `--filter: "guide" is not one of`, append(args, "--filter", "guide")...)
}

func TestCalibrateChoosesAndComparesFilters(t *testing.T) {
	d := newDesk(t)
	d.run(append([]string{"fit"}, tiny...)...)
	args := []string{"calibrate", "ghatfit-runs/A", "--particles", "8", "--draws", "10"}
	own := decode[report.Calibration](d, append(args, "--compare")...)
	other := decode[report.Calibration](d, append(args, "--filter", "bootstrap")...)
	if own.Filter != "guided" || other.Filter != "bootstrap" || own.Other.Counts[0].SD != other.Counts[0].SD {
		t.Errorf("%+v beside %+v, and alone %+v", own, own.Other, other)
	}
	d.fails(exitUsage, `--filter: "x" is not one of`, append(args, "--filter", "x")...)
}

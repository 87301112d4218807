package main

import (
	"slices"
	"strings"
	"testing"

	"ghatfit/runs/analysis"
	"ghatfit/runs/state"
)

const (
	earlyRows = "A,1998,3000,500,3,2\nA,1999,3000,400,1,1\nB,1998,2000,300,2,1\nB,1999,2000,300,2,2\n"
	laterRows = "A,2000,3000,450,2,1\nA,2001,3000,0,0,2\nB,2000,2000,200,1,0\n"
)

// onBoth returns the arguments of a command on the tiny areas A and B of a file.
func onBoth(command, file string, more ...string) []string {
	return append([]string{command, file, "--settings", "tiny.toml", "--area", "A", "--area", "B"}, more...)
}

func TestHeldOutCountsReachNeitherTheFitNorItsForecast(t *testing.T) {
	t.Parallel()
	d := newDesk(t)
	d.write("real.csv", header+earlyRows+laterRows)
	d.write("other.csv", header+earlyRows+"A,2000,3000,450,90,0\nA,2001,3000,0,0,70\nB,2000,2000,200,0,9\n")
	d.write("cut.csv", header+earlyRows)
	validate := func(file, out string) analysis.Validation {
		return decode[analysis.Validation](d, onBoth("validate", file, "--last-year", "1999", "--out", out)...)
	}
	one, other := validate("real.csv", "real"), validate("other.csv", "other")
	d.run("fit", "cut.csv", "--settings", "tiny.toml", "--area", "A", "--out", "cut")
	d.sameBytes("real/A-to-1999", "other/A-to-1999")
	d.sameBytes("real/A-to-1999", "cut/A")

	sameForecast := func(x, y analysis.ScoredCount) bool { return x.Interval() == y.Interval() }
	if len(one.Areas) != 2 || len(one.Areas[0].Counts) != 3 { // no one was screened in 2001
		t.Fatalf("the scores are %+v", one)
	}
	if !slices.EqualFunc(one.Areas[0].Counts, other.Areas[0].Counts, sameForecast) ||
		!slices.EqualFunc(one.Total.Counts, other.Total.Counts, sameForecast) {
		t.Errorf("the forecast changed from %+v to %+v", one, other)
	}
	if wild := other.Areas[0].Counts[0]; wild.Side() != 1 || wild.CRPS < 70 || wild.NaiveCRPS < 70 {
		t.Errorf("90 cases where about 2 are due: %+v", wild)
	}
	if sum := one.Total.Counts[0]; sum.Observed != 3 || sum.Areas != 2 || sum.Q975 < one.Areas[0].Counts[0].Q975 {
		t.Errorf("the total of the active cases of 2000 is %+v", sum)
	}

	// The same command again, or the folder alone, scores the fits that are there.
	again, stored := validate("real.csv", "real"), decode[analysis.Validation](d, "validate", "real")
	if fits := decode[[]state.Status](d, "status", "real"); len(fits) != 2 || fits[0].Label() != "A (to 1999)" {
		t.Errorf("the folder holds %+v", fits)
	}
	if again.Total.Means != one.Total.Means || stored.Total.Means != one.Total.Means {
		t.Errorf("the scores were %v, then %v and %v", one.Total.Means, again.Total.Means, stored.Total.Means)
	}

	// They stand in for no full fit.
	d.fails(exitUsage, "make no total", "project", "real", "--paths", "10")
	d.fails(exitDone, "holds out the years after 1999", "project", "real/A-to-1999", "--paths", "10")
	out, errs := d.finish(d.command("project", "real", "cut", "--paths", "10"), exitDone)
	if !strings.Contains(errs, "leaves out real/A-to-1999, real/B-to-1999") || strings.Contains(out, "B") {
		t.Errorf("a total with held-out fits:\n%s%s", errs, out)
	}
	d.fails(exitUsage, "must be from 1998 to 2000", onBoth("validate", "real.csv", "--last-year", "2001")...)
	d.fails(exitUsage, "give --last-year", onBoth("validate", "real.csv")...)
	d.fails(exitUsage, "no fit that holds years out", "validate", "cut")
}

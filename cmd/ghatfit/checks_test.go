package main

import (
	"strings"
	"testing"

	"ghatfit/runs/analysis"
)

func TestTheChecksAreInSummaryAndInTheReport(t *testing.T) {
	t.Parallel()
	d := newDesk(t)
	d.write("spike.csv", header+"A,1998,3000,500,3,2\nA,1999,3000,400,1,1\nA,2000,3000,,,1\nA,2001,3000,500,60,\n"+
		"A,2002,3000,,2,0\nA,2003,3000,900,1,0\n")
	for _, seed := range []string{"1", "2"} {
		d.run("fit", "spike.csv", "--settings", "tiny.toml", "--model", "deterministic", "--seed", seed)
	}
	s := decode[analysis.Surprises](d, "summary", "ghatfit-runs/A", "--surprises")
	if worst, _ := s.Worst(); len(s.Counts) != 9 || worst.Year != 2001 || !s.Misfit {
		t.Errorf("the blank and imputed counts must be left out, and 2001 found: %+v", s)
	}
	in := decode[analysis.Influence](d, "summary", "ghatfit-runs/A", "--influence")
	if last := in.Parameters[len(in.Parameters)-1]; last.Name != "screened_2002" || !in.Proxy {
		t.Errorf("the influence is %+v", in)
	}
	page := d.run("report", "ghatfit-runs", "--paths", "200", "--out", "-")
	for _, want := range []string{
		"Counts surprise the model beyond chance in A", s.Verdict, "PEoT by 2030 is", "do not choose between A",
	} {
		if !strings.Contains(page, want) {
			t.Errorf("the report lacks %q", want)
		}
	}
}

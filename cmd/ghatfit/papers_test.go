package main

import (
	"strings"
	"testing"

	"ghatfit/core/testkit"
	"ghatfit/runs/analysis"
	"ghatfit/runs/report"
)

func TestResultsAboutVillagesComeAsPlotCSVAndJSON(t *testing.T) {
	t.Parallel()
	d := newDesk(t)
	d.write("v.csv", "village,year,population,screened,active\na,2001,100,75,1\na,2002,100,50,0\nb,2001,60,40,0\n")
	for _, c := range []struct{ command, plot, csv, json string }{
		{"village sizes v.csv", "% of villages with at most", "a,100,2,0.625", `"share_screened": 0.5`},
		{"village detection v.csv --by-size --runs 200", "find no case", "100,100,2,0.5,", `"observed": 0.5`},
		{"village importation v.csv --by-size --runs 100", "find a case", "100,100,1,1,", `"observed": 1`},
		{"village reinvasion --start flies --fly-course 0.5 --runs 200", "flies per 10,000", "\n0,0.000101", `"day": 365`},
		{"village reinvasion --group low --runs 200", "transmission goes on", ",transmission_after,", `"low-risk person"`},
		{"kfe v.csv --until 2003 --per-year 12 --spread --transmission", "ODE", ",month,peot,ode", `"month": 12`},
		{"tsetse example --course", "they stop", "time,efficacy,flies,", `"flies_if_stopped": 1`},
	} {
		args := strings.Fields(c.command)
		for flag, want := range map[string]string{"--ascii": c.plot, "--csv": c.csv, "--json": c.json} {
			if got := d.run(append(args, flag)...); !strings.Contains(got, want) {
				t.Errorf("%s %s lacks %q:\n%.2000s", c.command, flag, want, got)
			}
		}
	}
	// Spread over the year, the first village is screened in January and the second in February.
	spread := decode[report.Forward](d, "kfe", "v.csv", "--until", "2002", "--per-year", "12", "--spread")
	for village, month := range []int{0, 1} {
		at := spread.Villages[village].Years[12*(2001-1998)+month:]
		if at[1].Mean > 0.8*at[0].Mean || at[2].Mean < 0.95*at[1].Mean {
			t.Errorf("village %d has %g, %g and %g infected", village, at[0].Mean, at[1].Mean, at[2].Mean)
		}
	}
	d.fails(exitUsage, "not high, low or bites", "village", "reinvasion", "--group", "hi")
	d.fails(exitUsage, "--by-size needs a file", "village", "detection", "--by-size", "--runs", "100")
}

func TestSeveralFallsAndTheEffectiveDensity(t *testing.T) {
	t.Parallel()
	d := newDesk(t)
	d.run(append([]string{"fit"}, tiny...)...)
	project := func(falls ...string) []string {
		return []string{"project", "ghatfit-runs", "--paths", "200", "--fall", strings.Join(falls, ",")}
	}
	both := decode[report.Projection](d, project("1998,1999", "1999,2010")...).Total
	second := decode[report.Projection](d, project("1999,2010")...).Total
	if len(both.Falls) != 2 || both.Falls[0].Interval != both.Fall || both.Falls[1].Interval != second.Fall {
		t.Errorf("the falls are %+v, and the second alone %+v", both.Falls, second.Fall)
	}
	shown := d.run(append(project("1998,1999", "1999,2010"), "--plot")...)
	if !containsAll(shown, "% chance that transmission has ended", "1999 to 2010", "The fall in new infections") {
		t.Error(shown)
	}

	// With the other parameters fixed, R0 squared goes as m_eff.
	density := func(r0 string) float64 {
		d.run(append([]string{"fit", "--out", r0, "--prior", "R0=" + r0, "--prior", "gamma_post=0.002"}, tiny...)...)
		return float64(decode[analysis.Summary](d, "summary", r0+"/A").Derived[0].Median)
	}
	testkit.Near(t, "the ratio of m_eff", density("1.1")/density("1.05"), 1.1*1.1/1.05/1.05, 1e-9)
}

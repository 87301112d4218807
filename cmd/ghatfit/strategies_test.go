package main

import (
	"fmt"
	"math"
	"strings"
	"testing"

	"ghatfit/runs/report"
)

func strategyDesk(t *testing.T) desk {
	d := newDesk(t)
	rows := "%[1]s,2018,3000,500,3,2\n%[1]s,2019,3000,400,%[2]d,2\n%[1]s,2020,3000,400,%[2]d,1\n"
	d.write("two.csv", header+fmt.Sprintf(rows, "A", 1)+fmt.Sprintf(rows, "B", 4))
	d.write("sure.toml", "perfect_specificity_from = 2016\n"+tinyToml)
	d.run("fit", "two.csv", "--settings", "sure.toml", "--area", "A", "--area", "B")
	d.write("targets.toml", "[vector_control]\nreduction = 0.9\nend = 2026\n")
	d.write("who.toml", "[screening]\ncoverage = 0.4\nstop_after = \"who\"\n")
	return d
}

func TestStrategiesSideBySide(t *testing.T) {
	t.Parallel()
	d := strategyDesk(t)
	both := []string{"ghatfit-runs", "--paths", "300", "--strategy", "who.toml", "--strategy", "targets.toml"}
	p := decode[report.Projection](d, append([]string{"project"}, both...)...)
	usual, who, targets := p.Strategies[0], p.Strategies[1], p.Strategies[2]
	alone := decode[report.Projection](d, "project", "ghatfit-runs", "--paths", "300")
	if who.Name != "who" || *usual.Total.EoTYear != *alone.Total.EoTYear || *p.Total.EoTYear != *targets.Total.EoTYear {
		t.Errorf("the strategies are %+v", p.Strategies)
	}
	sum := targets.Areas[0].DeathsAverted.Mean + targets.Areas[1].DeathsAverted.Mean
	if total := targets.Total; total.ControlYears != 10 || !(total.InfectionsAverted.Mean > 0) ||
		!(math.Abs(float64(total.DeathsAverted.Mean-sum)) < 1e-6) || len(targets.Ranking) != 2 ||
		who.Total.StopsTooSoon <= 0 || usual.Total.InfectionsAverted.Mean.Known() {
		t.Errorf("%d years of targets avert %v and %v, ranked %v; the WHO's rule stops too soon in %g",
			total.ControlYears, total.InfectionsAverted, total.DeathsAverted, targets.Ranking, who.Total.StopsTooSoon)
	}
	for _, shown := range []string{
		d.run(append([]string{"project"}, both...)...),
		d.run(append([]string{"report", "--out", "-", "--details", "0"}, both...)...),
	} {
		if !containsAll(shown, "as before", "infections averted", "stops too soon", "WHO indicator 2030", "in points") {
			t.Error(shown)
		}
	}
	csv := d.run(append([]string{"project", "--csv"}, both...)...)
	if strings.Count(csv, ",targets\n") != 3*(2050-2018+1) {
		t.Error(csv)
	}
	d.write("bad.toml", "[screening]\nstop_after = \"soon\"\n")
	d.fails(exitUsage, "bad.toml line 2", "project", "ghatfit-runs", "--strategy", "bad.toml")
}

func TestTheLeastThatReachesAGoalDoesSoAsAStrategy(t *testing.T) {
	t.Parallel()
	d := strategyDesk(t)
	const paths = "1000"
	run := []string{"project", "ghatfit-runs/B", "--paths", paths, "--until", "2030"}
	needs := decode[report.Projection](d, append(run, "--goal", "80% by 2026")...).Goal.Areas[0]
	if needs.Coverage.Value.Known() || needs.Coverage.PEoT > 0.8 || !needs.Reduction.Value.Known() {
		t.Fatalf("screening alone should fall short, and targets should not: %+v", needs)
	}
	if r := needs.Reduction; !(r.Lower <= r.Value && r.Value <= r.Upper && r.Lower < r.Upper) {
		t.Errorf("the reduction is not inside its range: %+v", r)
	}
	for less, reaches := range map[float64]bool{0: true, 0.15: false} {
		d.write("s.toml", fmt.Sprintf("[vector_control]\nreduction = %g\n", float64(needs.Reduction.Value)-less))
		peot := decode[report.Projection](d, append(run, "--strategy", "s.toml")...).Total.Years[2026-2018].PEoT
		if (peot >= 0.8-3*needs.Reduction.Error) != reaches {
			t.Errorf("with %g less than %+v, the PEoT is %g", less, needs.Reduction, peot)
		}
	}
	d.fails(exitUsage, "its data run to 2020", append(run, "--goal", "80% by 2019")...)
}

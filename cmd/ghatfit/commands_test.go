package main

import (
	"encoding/base64"
	"html"
	"math"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"

	"ghatfit/core/testkit"
	"ghatfit/runs/analysis"
	"ghatfit/runs/report"
	"ghatfit/runs/state"
	"ghatfit/runs/store"
)

func TestFromDataToAnswer(t *testing.T) {
	t.Parallel()
	d := newDesk(t)
	_, progress := d.finish(d.command(append([]string{"fit"}, tiny...)...), exitDone)
	phases := regexp.MustCompile(`(?s)warning: A: only 4 data points.*A: adaptive.*A: sampling.*A: converged`)
	if !phases.MatchString(progress) {
		t.Errorf("the progress was %q", progress)
	}
	const run = "ghatfit-runs/A"
	testkit.Must(t, os.Remove(filepath.Join(d.dir, "tiny.csv")))
	const quantiles = "q025 q25 median q75 q975"
	status := decode[[]object](d, "status")[0]
	status.holds(t, `"path": "ghatfit-runs/A", "area": "A", "state": "converged", "phase": "sampling", "particles": 8`)
	status.between(t, 0.99, 1.2, "rhat").between(t, 50, 10_000, "ess iterations filter_runs")

	fit := decode[object](d, "summary", "ghatfit-runs").first(t, "fits").holds(t, `"area": "A", "state": "converged"`)
	for _, summary := range []object{fit, decode[object](d, "summary", run)} {
		r0 := summary.first(t, "parameters").holds(t, `"name": "R0"`).ascends(t, "q025 median q975")
		r0.between(t, 1, 1.37, "mean q025 q975").between(t, 1e-4, 0.1, "sd") // the data narrow its prior
		r0.between(t, 0.99, 1.2, "rhat rhat_rank").between(t, 20, 10_000, "ess_bulk ess_tail")
	}

	calibration := decode[object](d, "calibrate", run, "--particles", "5,50", "--draws", "20")
	count := calibration.between(t, 5, 50, "recommended").first(t, "counts").holds(t, `"particles": 5`)
	count.ascends(t, quantiles).between(t, 0.01, 5, "sd").between(t, 0, 0.5, "failed")
	count.between(t, math.SmallestNonzeroFloat64, math.MaxFloat64, "seconds_per_run")

	area := decode[object](d, "check", "example").holds(t, `"warnings": []`).first(t, "areas")
	area.holds(t, `"name": "Low", "population": 6000, "data_points": 23`)
	area.first(t, "rows").holds(t, `"year": 2000, "screened": 540, "active_stage1": 0, "passive_unknown": 1`)

	projection := decode[object](d, "project", run, "--paths", "100")
	onlyArea := projection.first(t, "areas").holds(t, `"name": "A"`)
	for _, outlook := range []object{onlyArea, field[object](t, projection, "total")} {
		year := outlook.between(t, 1999, 2050, "eot_year").first(t, "years").holds(t, `"year": 1998`)
		year.between(t, 0, 0.5, "peot")
		field[object](t, year, "new_infections").ascends(t, quantiles)
		field[object](t, year, "deaths").ascends(t, quantiles)
	}

	d.write("draws.csv", d.run("draws", run))
	own := decode[analysis.Summary](d, "summary", run)
	theirs := decode[analysis.Summary](d, "diagnose", "draws.csv")
	if !strings.HasPrefix(d.read("draws.csv"), ".chain,.iteration,R0,gamma_post,u,log_posterior\n1,1,") ||
		own.Parameters[1] != theirs.Parameters[1] {
		t.Errorf("the summary is %+v, and that of its draws %+v", own, theirs)
	}
	d.write("s.toml", "[screening]\ncoverage = 0.81\n")
	d.fails(exitDone, "2 rounds", "project", run, "--strategy", "s.toml", "--paths", "100")
	d.fails(exitUsage, "no deterministic projection", "project", run, "--model", "deterministic")
}

func TestLoglikAndSimulateMatchReference(t *testing.T) {
	t.Parallel()
	d := newDesk(t)
	high := []string{"example", "--area", "high", "--params", "example"}
	l := decode[analysis.Likelihood](d, append([]string{"loglik", "--model", "deterministic"}, high...)...)
	testkit.Near(t, "log likelihood", float64(l.Log), testkit.Values(t).Areas["High"].Deterministic, 0.01)
	d.write("targets.toml", "[areas.High.vector_control]\nstart = 2015.5\nper_year = 2\nf_max = 0.075\n")
	simulate := []string{"simulate", "--model", "deterministic", "--settings", "targets.toml"}
	got := testkit.Records(t, []byte(d.run(append(simulate, high...)...)))
	for i, want := range testkit.Table(t, "ode-High-vector-control.csv") {
		for column := range want {
			testkit.Near(t, column+" in "+want["year"], got[i].Number(column), want.Number(column),
				1e-3*want.Number(column))
		}
	}
	check := d.command("check", "-")
	check.Stdin = strings.NewReader(d.run(append([]string{"simulate"}, high...)...))
	out, _ := d.finish(check, exitDone)
	if !strings.Contains(out, "(simulated data)") || strings.Contains(out, "warning") {
		t.Errorf("a simulated replicate reads as:\n%s", out)
	}
}

func TestBadInputExitsWith2(t *testing.T) {
	t.Parallel()
	d := newDesk(t)
	d.write("bad.csv", header+"A,1998,3000,x,3,2\n")
	for args, want := range map[string]string{
		"fit bad.csv":                     `bad.csv line 2, column "screened"`,
		"fit nothing.csv":                 "cannot read nothing.csv",
		"fit .":                           "cannot read",
		"fit":                             "Usage",
		"fitt":                            "fit",
		"fit example --area Lo":           `did you mean "Low"`,
		"fit example --chains 65":         "--chains",
		"fit example --particles 0":       "--particles",
		"fit example --threads 0":         "--threads",
		"fit example --preset x":          "--preset",
		"fit example --nonsense":          "unknown flag",
		"loglik example":                  "params",
		"loglik example --params example": "pick one with --area",
		"summary .":                       "holds no fits",
		"draws .":                         "not a fit's directory",
		"resume nowhere":                  "cannot open",
		"watch":                           "needs a terminal",
		"calibrate example":               "needs --params",
		"diagnose tiny.toml":              "no header",
		"presets nowhere":                 "no preset",
		"tsetse tiny.csv":                 `no column "catch"`,
		"submit example --dry-run --partition $(id)": "--partition",
	} {
		d.fails(exitUsage, want, strings.Fields(args)...)
	}
	if _, err := os.Stat(filepath.Join(d.dir, store.DefaultFolder)); err == nil {
		t.Error("bad input left a folder of fits behind")
	}
}

func TestExitCodesOfFits(t *testing.T) {
	t.Parallel()
	d := newDesk(t)
	d.fails(exitUnconverged, "not-converged", append([]string{"fit", "--max-iterations", "100"}, tiny...)...)
	d.fails(exitUnconverged, "no posterior draws", "draws", "ghatfit-runs/A")
	d.fails(exitDone, "A: converged", "resume", "ghatfit-runs", "--max-iterations", "50000")
	d.write("early.csv", "year,population,passive_stage1,passive_stage2\n1995,3000,2,0\n")
	d.fails(exitFailed, "passive cases of 1995", "fit", "early.csv")
	d.write("ghatfit-runs/A/run.json", `{"format": 7, "version": "3.0"}`)
	d.fails(exitUsage, "format 7, from ghatfit 3.0", "resume", "ghatfit-runs/A")
}

func TestNamesStayNamesEverywhere(t *testing.T) {
	t.Parallel()
	d := newDesk(t)
	data := header
	args := []string{"fit", "odd.csv", "--settings", "tiny.toml", "--model", "deterministic"}
	names := []string{"../x", "CON", "=1+1", "<script>alert(1)</script>", "a\x1b[2Jb"}
	for _, name := range names {
		data = data + name + ",1998,3000,500,3,2\n"
		args = append(args, "--area", name)
	}
	d.write("odd.csv", data)
	d.run(args...)
	statuses := decode[[]state.Status](d, "status")
	for _, s := range statuses {
		if filepath.Dir(s.Path) != store.DefaultFolder || !strings.Contains(data, s.Area+",") ||
			len(statuses) != len(names) {
			t.Errorf("%+v", s)
		}
	}
	page := d.run("report", "ghatfit-runs", "--out", "-", "--paths", "50")
	tables := d.run("summary", "ghatfit-runs", "--csv") + d.run("project", "ghatfit-runs", "--csv", "--paths", "50")
	for _, link := range regexp.MustCompile(`href="data:text/csv;base64,([^"]*)"`).FindAllStringSubmatch(page, -1) {
		table, err := base64.StdEncoding.DecodeString(html.UnescapeString(link[1]))
		testkit.Must(t, err)
		tables += string(table)
	}
	if regexp.MustCompile(`(?m)(^|,)"?=`).MatchString(tables) || !strings.Contains(tables, "'=1+1") {
		t.Error("a spreadsheet would run a name")
	}
	if strings.Contains(page, "<script") || !strings.Contains(page, "&lt;script&gt;") ||
		regexp.MustCompile(`(src|href)="[^d]`).MatchString(page) {
		t.Error("the page runs a name, or needs another file")
	}
}

func TestReportLeadsWithWhatCannotBeTrusted(t *testing.T) {
	t.Parallel()
	d := newDesk(t)
	d.write("tiny.toml", "simulated = true\n"+tinyToml)
	d.fails(exitUnconverged, "not-converged", append([]string{"fit", "--ess", "9000", "--max-iterations", "9000"},
		tiny...)...)
	d.run(append([]string{"fit", "--model", "deterministic"}, tiny...)...)
	page := d.run("report", "ghatfit-runs", "--out", "-", "--paths", "200")
	top, _, _ := strings.Cut(page, "<h2>")
	for _, want := range []string{"Simulated data", "Not converged: A (not-converged)", "1 of 2 fits converged"} {
		if !strings.Contains(top, want) {
			t.Errorf("the top of the report lacks %q", want)
		}
	}
	if !strings.Contains(page, "seed = 1") {
		t.Error("the report has no settings")
	}
	p := decode[report.Projection](d, "project", "ghatfit-runs", "--routes", "--paths", "50")
	if len(p.Totals) != 3 || !p.Totals[0].Proxy {
		t.Errorf("the routes are %d", len(p.Totals))
	}
	d.fails(exitUsage, "count twice", "project", "ghatfit-runs", "--paths", "50")
	d.fails(exitUsage, "left alone", "report", "ghatfit-runs", "--out", "tiny.csv")
}

func TestDamagedFitStopsNoOtherAndIsInNoTotal(t *testing.T) {
	t.Parallel()
	d := newDesk(t)
	d.write("two.csv", header+"A,1998,3000,500,3,2\nB,1998,3000,500,3,2\n")
	d.run("fit", "two.csv", "--settings", "tiny.toml", "--area", "A", "--area", "B")
	d.write("ghatfit-runs/A/draws.bin", d.read("ghatfit-runs/A/draws.bin")[1:])
	for _, c := range []struct{ args, want []string }{
		{[]string{"summary"}, []string{"failed", "converged"}},
		{[]string{"project", "--paths", "50", "--json"},
			[]string{"ghatfit-runs/A (failed) has no draws, so it is in no total", `"name": "B"`}},
		{[]string{"report", "--paths", "50", "--out", "-"},
			[]string{"in no total: A (failed)", "1 of 2 fits converged", "<li>B: transmission"}},
	} {
		out, errs := d.finish(d.command(append(c.args, "ghatfit-runs")...), exitFailed)
		if !containsAll(out, c.want...) || !strings.Contains(errs, "A/draws.bin is damaged") {
			t.Errorf("%s said %q and printed %.3000s", c.args[0], errs, out)
		}
	}
}

func TestVillages(t *testing.T) {
	t.Parallel()
	d := newDesk(t)
	reinvasion := decode[object](d, "village", "reinvasion", "--population", "1000", "--start", "flies", "--runs",
		"1000")
	// Davis 2019 has about 65%, and 1,000 runs a standard error of 1.5 points.
	persists := reinvasion.between(t, 0.58, 0.72, "any_infection").first(t, "persists").holds(t, `"years": 1`)
	persists.between(t, 0.3, field[float64](t, reinvasion, "any_infection"), "probability")
	persists.between(t, 0.01, 0.02, "error")
	d.write("v.csv", "Village;Année;Population;Dépistés;Cas actifs;Mois\n"+
		"=a;2001;100;75;9;7\n;2002;;75;9;\n;2003;;75;9;\n;2004;;75;9;\nb;2001;60;40;0;\n")
	detection := decode[report.Detection](d, "village", "detection", "v.csv", "--runs", "1000")
	if len(detection.Empty) != 2 || detection.Empty[0].Flag != "fewer" || detection.Empty[1].Flag != "" ||
		len(detection.Results) != 24 {
		t.Errorf("%+v", detection.Empty)
	}
	// The 100 people of 2001 are 108 in the file's last year.
	d.fails(exitDone, "'=a,108,15,", "village", "persistence", "v.csv", "--runs", "200", "--importation", "--csv")
	d.fails(exitDone, "per susceptible and day", "village", "importation", "v.csv", "--runs", "100")
	d.run(append([]string{"fit"}, tiny...)...)
	d.fails(exitDone, "the fit ghatfit-runs/A", "village", "persistence", "--run", "ghatfit-runs/A",
		"--coverage-from", "example", "--runs", "200")

	early := decode[report.Forward](d, "kfe", "v.csv", "--until", "2003", "--distribution")
	late := decode[report.Forward](d, "kfe", "v.csv", "--until", "2003", "--time-of-year", "0.9")
	testkit.Near(t, "psi of the preset kwamouth", early.Psi, 0.001055, 0.005*0.001055)
	testkit.Near(t, "total probability", floats.Sum(early.Villages[0].Years[5].Distribution), 1, 1e-8)
	if a, b := early.Villages[0].Years, late.Villages[0].Years; a[4].Mean != b[4].Mean || a[5].Mean == b[5].Mean {
		t.Error("the time of year must move the screenings that have no month, and only those")
	}
	d.write("bad.csv", "village,year,population,screened,month\na,2001,400,-3,13\n")
	d.fails(exitUsage, `line 2, column "month"`, "kfe", "bad.csv")
}

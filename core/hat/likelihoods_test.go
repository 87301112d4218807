package hat

import (
	"flag"
	"fmt"
	"math"
	"os"
	"runtime"
	"strings"
	"testing"

	"gonum.org/v1/gonum/stat"

	"ghatfit/core/dist"
	"ghatfit/core/smc"
	"ghatfit/core/testkit"
)

var remake = flag.Bool("remake", false, "compute the bootstrap filter's reference values anew; allow half an hour")

func unstaged(n int) Cases { return Cases{Known: true, Unknown: n} }

// variations change an area's rows or setup, by the names that likelihoods.csv uses.
var variations = map[string]func(rows []Row, s *Setup){
	"":               nil,
	"caps bind":      nil,
	"bad guide":      nil,
	"two rounds":     func(rows []Row, _ *Setup) { rows[2].Screened, rows[2].Active = 10_000, unstaged(110) },
	"imputed":        func(rows []Row, _ *Setup) { rows[3].Screened, rows[5].Screened = Blank, Blank },
	"vector control": func(_ []Row, s *Setup) { s.Campaigns = []Campaign{{Start: 2012.5, PerYear: 2, FMax: 0.02}} },
	"one-day steps":  func(_ []Row, s *Setup) { s.StepDays = 1 },
	"50 people": func(rows []Row, _ *Setup) {
		resize(rows, 50)
		for i := range rows {
			rows[i].Active, rows[i].Passive = unstaged(0), unstaged(0)
		}
		rows[2].Active, rows[3].Passive, rows[6].Passive = unstaged(2), unstaged(1), Cases{Known: true, Stage2: 1}
	},
	"5 million people": func(rows []Row, _ *Setup) {
		resize(rows, 5_000_000)
		rows[0].Passive, rows[1].Passive = unstaged(700), unstaged(680)
		rows[1].Active = unstaged(640)
	},
}

// referenceCase returns the area and parameters of a row of likelihoods.csv.
func referenceCase(t *testing.T, r testkit.Record) (*Area, *Params) {
	area, _ := example(t, r["area"], variations[r["variation"]])
	if area.People > 1e6 { // where each year costs a reference run 15 seconds
		short, err := NewArea(area.Rows[:2], area.Setup)
		testkit.Must(t, err)
		area = short.Prepared()
	}
	p := &Params{Screened: []float64{1500, 2600}}
	for _, field := range ParamFields {
		if _, given := r[field.Name]; given {
			*field.In(p) = r.Number(field.Name)
		}
	}
	return area, p
}

func TestRemakeReferenceLikelihoods(t *testing.T) {
	if !*remake {
		t.Skip("run it with -remake")
	}
	// Where the bootstrap filter is noisy even so, few runs would understate its error.
	const particles, runs, tooNoisy, moreRuns = 100_000, 8, 0.1, 64
	lines := strings.Split(string(testkit.File(t, "likelihoods.csv")), "\n")
	for i, r := range testkit.Table(t, "likelihoods.csv") {
		t.Run(fmt.Sprint("line ", i+2), func(t *testing.T) {
			area, p := referenceCase(t, r)
			e := Estimator{Area: area, Kind: Bootstrap, Engine: Engines()[0]}
			log, standardError := meanLikelihood(e, p, particles, runs, dist.Key(i))
			if standardError > tooNoisy {
				log, standardError = meanLikelihood(e, p, particles, moreRuns, dist.Key(i))
			}
			cells := strings.Split(lines[i+1], ",")
			cells[2], cells[3] = fmt.Sprintf("%.4f", log), fmt.Sprintf("%.4f", standardError)
			lines[i+1] = strings.Join(cells, ",")
		})
	}
	testkit.Must(t, os.WriteFile("../testkit/testdata/likelihoods.csv", []byte(strings.Join(lines, "\n")), 0o600))
}

func TestGuidedFilterMatchesTheBootstrapFilter(t *testing.T) {
	for i, r := range testkit.Table(t, "likelihoods.csv") {
		t.Run(fmt.Sprint(r["area"], " ", r["variation"]), func(t *testing.T) {
			if r["area"] != "Clinic" && r["variation"] != "two rounds" {
				testkit.Long(t)
			}
			area, p := referenceCase(t, r)
			e := Estimator{Area: area, Kind: Guided, Engine: Engines()[0]}
			e = e.Taught([]Params{*p}, dist.Key(i), runtime.NumCPU())
			particles := 64
			if r["variation"] == "bad guide" {
				e.Guide, particles = spoil(e.Guide), 1000
			}
			got, standardError := meanLikelihood(e, p, particles, testkit.Size(60, 500), dist.Key(i).Named("runs"))
			both := math.Hypot(standardError, r.Number("standard_error"))
			testkit.Near(t, "log likelihood", got, r.Number("log_likelihood"), testkit.Sigmas*both)
			t.Logf("differs by %+.3f ± %.3f", got-r.Number("log_likelihood"), both)
		})
	}
}

// With R0 so near 1, Clinic's first cases need a burst from very few infected, and the
// first runs miss it. A guide that may bend upwards then learns a noise of over 10.
func TestAGuideLearntFromRunsThatMissIsStillQuiet(t *testing.T) {
	area, _ := example(t, "Clinic", nil)
	p := Params{
		R0: 1.0013, R: 6, K1: 0.806, EtaPost: 1.1e-4, GammaPost: 0.0063, BGammaPre: 0.834, Spec: 0.99947, U: 0.267,
		DChange: 2006.5, EtaAmp: 1.83, GammaAmp: 11.1, DSteep: 0.99, DispAct: 1e-3, DispPass: 6e-7,
	}
	for seed := range testkit.Size(2, 10) {
		e := Estimator{Area: area, Kind: Guided, Engine: Engines()[0]}
		filter := e.Taught([]Params{p}, dist.Key(seed), runtime.NumCPU()).NewFilter()
		logs := make([]float64, 50)
		for i := range logs {
			logs[i] = filter.Estimate(&p, 64, dist.Key(i), noFloor)
		}
		if noise := stat.StdDev(logs, nil); !(noise <= smc.NoiseLimit) {
			t.Errorf("with seed %d the noise is %.1f", seed, noise)
		}
	}
}

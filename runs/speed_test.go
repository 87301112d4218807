package runs

import (
	"flag"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"testing"
	"time"

	"ghatfit/core/hat"
	"ghatfit/core/testkit"
	"ghatfit/runs/analysis"
	"ghatfit/runs/example"
	"ghatfit/runs/input"
	"ghatfit/runs/settings"
	"ghatfit/runs/state"
)

var yardstick = flag.String("yardstick", "",
	"a `PROGRAM` to time fits against: given DATA AREA PARTICLES RUNS, "+
		"its last word is the milliseconds of one filter run")

// yardstickSeconds times a plain filter run with 50 particles on an area of the
// example: the yardstick's if there is one, and otherwise the plain engine's.
func yardstickSeconds(b *testing.B, area string) float64 {
	const runs = 40
	if *yardstick == "" {
		in, err := input.Load(input.Request{Data: example.Word, Areas: []string{area}})
		testkit.Must(b, err)
		p, err := in.Areas[0].Params(example.Word)
		testkit.Must(b, err)
		engines := hat.Engines()
		return analysis.LogLikelihood(in.Areas[0], p, engines[len(engines)-1], runs, 1).SecondsPerRun
	}
	data := filepath.Join(b.TempDir(), "areas.csv")
	testkit.Must(b, os.WriteFile(data, testkit.File(b, "areas.csv"), 0o600))
	output, err := exec.Command(*yardstick, data, area, "50", strconv.Itoa(runs)).Output()
	testkit.Must(b, err)
	words := strings.Fields(string(output))
	milliseconds, err := strconv.ParseFloat(words[len(words)-1], 64)
	testkit.Must(b, err)
	return milliseconds / 1000
}

// BenchmarkFit times the whole default fit on two threads, for five seeds, in runs of
// the yardstick timed beside each. The rough areas are measured in runs on Medium.
func BenchmarkFit(b *testing.B) {
	const seeds = 5
	for _, c := range []struct{ file, area, unit string }{
		{"areas.csv", "Low", "Low"}, {"areas.csv", "Medium", "Medium"},
		{"areas.csv", "High", "High"}, {"areas.csv", "Zone", "Zone"},
		{"rough.csv", "Spike", "Medium"}, {"rough.csv", "Silent", "Medium"}, {"rough.csv", "Clinic", "Medium"},
		{"rough.csv", "NoClinic", "Medium"}, {"rough.csv", "Flare", "Medium"},
	} {
		b.Run(c.area, func(b *testing.B) {
			measured := map[string][]float64{}
			for b.Loop() {
				for seed := range seeds {
					in, err := load(b, string(testkit.File(b, c.file)), "perfect_specificity_from = 2016",
						[]string{c.area},
						settings.Flag{Key: "seed", Value: strconv.Itoa(seed + 1)})
					testkit.Must(b, err)
					unit, q, start := yardstickSeconds(b, c.unit), NewQueue(2), time.Now()
					paths, err := q.Start(in, b.TempDir(), nil)
					testkit.Must(b, err)
					q.Wait()
					q.Close("")
					seconds, s := time.Since(start).Seconds(), q.Outcomes(paths)[0]
					if s.State != state.Converged {
						b.Fatalf("%+v", s)
					}
					for metric, value := range map[string]float64{
						"seconds": seconds, "yardsticks": seconds / unit,
						"particles": float64(*s.Particles), "runs/draw": float64(s.SamplingRuns) / float64(s.ESS),
					} {
						measured[metric] = append(measured[metric], value)
					}
				}
			}
			for metric, values := range measured {
				slices.Sort(values)
				b.ReportMetric(values[len(values)/2], metric)
			}
			b.ReportMetric(slices.Max(measured["yardsticks"]), "worst-yardsticks")
		})
	}
}

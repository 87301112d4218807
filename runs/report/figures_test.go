package report

import (
	"fmt"
	"math"
	"os"
	"slices"
	"strings"
	"testing"

	"ghatfit/core/diag"
	"ghatfit/core/hat"
	"ghatfit/core/outlook"
	"ghatfit/core/smc"
	"ghatfit/core/testkit"
	"ghatfit/runs"
	"ghatfit/runs/analysis"
	"ghatfit/runs/budget"
	"ghatfit/runs/figure"
	"ghatfit/runs/figure/scale"
	"ghatfit/runs/state"
)

// reported is a stored fit, and the panels of its report.
type reported struct {
	summary  analysis.Summary
	snapshot *runs.Snapshot
	outlook  analysis.Projected
	panels   map[string][]*drawn
}

func reportOnStoredFit(t *testing.T) reported {
	path := t.TempDir()
	testkit.Must(t, os.CopyFS(path, os.DirFS("../testdata/format-1/finished")))
	fits := []state.Status{state.StatusOf(path)}
	summaries, err := analysis.SummariseAll(fits, 1)
	testkit.Must(t, err)
	request := analysis.ProjectionRequest{Until: 2020, Paths: 200}
	projection, err := analysis.ProjectBest(t.Context(), budget.New(1), fits, request)
	testkit.Must(t, err)
	snapshot, err := runs.ReadSnapshot(path)
	testkit.Must(t, err)
	var page strings.Builder
	testkit.Must(t, Write(&page, Contents{Fits: summaries, Projection: projection, Details: 1}))
	return reported{summaries[0], snapshot, projection.Areas[0], readPanels(t, page.String())}
}

func (r reported) panel(t *testing.T, title string, n int) *drawn {
	t.Helper()
	if len(r.panels[title]) <= n {
		t.Fatalf("there are %d panels of %s", len(r.panels[title]), title)
	}
	return r.panels[title][n]
}

// samePoints allows for the five digits that SVG keeps of a position.
func samePoints(t *testing.T, what string, got, want []point) {
	t.Helper()
	xs, ys := extent(want)
	near := func(a, b point) bool {
		return math.Abs(a.x-b.x) < 0.002*max(xs.Hi-xs.Lo, 1) && math.Abs(a.y-b.y) < 0.002*max(ys.Hi, -ys.Lo, 1)
	}
	if len(want) == 0 || !slices.EqualFunc(got, want, near) {
		t.Errorf("%s: drawn at %v, want %v", what, got, want)
	}
}

func extent(points []point) (xs, ys scale.Range) {
	xs, ys = scale.Empty(), scale.Empty()
	for _, p := range points {
		xs, ys = xs.With(p.x), ys.With(p.y)
	}
	return xs, ys
}

func corners(points []point) []point {
	xs, ys := extent(points)
	return []point{{xs.Lo, ys.Lo}, {xs.Hi, ys.Hi}}
}

func TestFiguresShowTheFit(t *testing.T) {
	r := reportOnStoredFit(t)
	t.Run("data", r.checkData)
	t.Run("posterior", r.checkPosterior)
	t.Run("chains", r.checkChains)
	t.Run("outlook", r.checkOutlook)
}

func (r reported) checkData(t *testing.T) {
	// The counts are those of the fit's data.csv.
	samePoints(t, "active cases", r.panel(t, "active cases", 1).dots, []point{{1998, 3}, {1999, 1}})
	samePoints(t, "passive cases", r.panel(t, "passive cases", 1).dots, []point{{1998, 2}, {1999, 1}})
	bars := r.panel(t, "people screened", 0).fills
	samePoints(t, "screened in 1998", corners(bars[0]), []point{{1997.65, 0}, {1998.35, 500}})
	samePoints(t, "screened in 1999", corners(bars[1]), []point{{1998.65, 0}, {1999.35, 400}})
	for i, y := range r.snapshot.Years {
		for panel, v := range map[*drawn]diag.Interval{
			r.panel(t, "active cases", 1):                    y.Cases[hat.Active].Model,
			r.panel(t, "passive cases", 1):                   y.Cases[hat.Passive].Model,
			r.panel(t, "new infections (never observed)", 0): y.Infections,
		} {
			x := float64(y.Year)
			samePoints(t, "whisker", panel.lines[2*i], []point{{x, v.Q025}, {x, v.Q975}})
			samePoints(t, "median", panel.lines[2*i+1], []point{{x - 0.35, v.Median}, {x + 0.35, v.Median}})
			samePoints(t, "box", corners(panel.fills[i]), []point{{x - 0.35, v.Q25}, {x + 0.35, v.Q75}})
		}
	}
}

// areaUnder returns the area under a histogram's outline, to the left of x.
func areaUnder(outline []point, x float64) float64 {
	area := 0.0
	for i, p := range outline {
		next := outline[(i+1)%len(outline)]
		area += (min(p.x, x) - min(next.x, x)) * (p.y - outline[0].y)
	}
	return area
}

func (r reported) checkPosterior(t *testing.T) {
	const below, shown = 0.002, 0.993 // shares of the draws
	for _, p := range r.summary.Parameters {
		bars := r.panel(t, p.Name, 0).fills[0]
		share := below + shown*areaUnder(bars, float64(p.Median))/areaUnder(bars, math.Inf(1))
		testkit.Near(t, "share of "+p.Name+" below its median", share, 0.5, 0.02)
	}
	// The y axis is hidden, but the bars' area gives its unit. R0's prior is 1 + exp(10).
	panel := r.panel(t, "R0", 0)
	foot, unit := panel.fills[0][0].y, areaUnder(panel.fills[0], math.Inf(1))/shown
	for _, p := range panel.lines[0] {
		testkit.Near(t, fmt.Sprint("prior density at ", p.x), (p.y-foot)/unit, 10*math.Exp(-10*(p.x-1)), 0.05)
	}
}

func (r reported) checkChains(t *testing.T) {
	s := r.snapshot
	var rhats, sizes []point
	for _, review := range s.Reviews {
		if review.Phase == s.Phase {
			rhats = append(rhats, point{float64(review.Iteration), review.Rhat})
			sizes = append(sizes, point{float64(review.Iteration), review.ESS})
		}
	}
	rhat, ess := r.panel(t, "worst R-hat", 0), r.panel(t, "least ESS", 0)
	samePoints(t, "R-hat", rhat.lines[0], rhats)
	samePoints(t, "ESS", ess.lines[0], sizes)
	testkit.Near(t, "limit of R-hat", rhat.dashed[0][0].y, 1.2, 0.001)
	testkit.Near(t, "target of ESS", ess.dashed[0][0].y, 50, 0.1)

	// The phases' backgrounds come first, and then the chains.
	fills := r.panel(t, "negative log posterior", 0).fills
	if len(fills) != len(s.PhaseStart)+s.Config.Chains {
		t.Fatalf("the trace has %d areas", len(fills))
	}
	for phase, start := range s.PhaseStart {
		xs, _ := extent(fills[phase])
		testkit.Near(t, "start of a phase", xs.Lo, float64(start), 1)
	}
	last := s.Traces[s.Phase]
	for chain, outline := range fills[len(s.PhaseStart):] {
		_, got := extent(slices.DeleteFunc(outline, func(p point) bool { return p.x < float64(last.First) }))
		want := scale.Empty()
		for bucket := range last.Buckets() {
			want = want.With(last.At(bucket, chain, 0))
		}
		testkit.Near(t, "least of a chain", got.Lo, want.Lo, 0.01)
		testkit.Near(t, "greatest of a chain", got.Hi, want.Hi, 0.01)
	}
}

func (r reported) checkOutlook(t *testing.T) {
	samePoints(t, "active cases", r.panel(t, "active cases", 0).dots, []point{{1998, 3}, {1999, 1}})
	samePoints(t, "passive cases", r.panel(t, "passive cases", 0).dots, []point{{1998, 2}, {1999, 1}})
	last := figure.EventfulYears([]outlook.Outlook{r.outlook.Outlook}).Last
	course := func(value func(outlook.Year) float64) (points []point) {
		for _, y := range r.outlook.Years {
			if y.Year <= last {
				points = append(points, point{float64(y.Year), value(y)})
			}
		}
		return points
	}
	chance := r.panel(t, "chance that transmission has ended, %", 0)
	ended := course(func(y outlook.Year) float64 { return 100 * y.Ended[outlook.Transmission] })
	samePoints(t, "PEoT", chance.lines[0], ended)
	testkit.Near(t, "end of the data", chance.dashed[0][0].x, 1999.5, 0.01)
	for q := range outlook.Quantities {
		panel := r.panel(t, q.String(), 0)
		band := func(lower, upper func(diag.Interval) float64) []point {
			back := course(func(y outlook.Year) float64 { return upper(y.Values[q]) })
			slices.Reverse(back)
			return slices.Concat(course(func(y outlook.Year) float64 { return lower(y.Values[q]) }), back)
		}
		wide := band(func(v diag.Interval) float64 { return v.Q025 }, func(v diag.Interval) float64 { return v.Q975 })
		narrow := band(func(v diag.Interval) float64 { return v.Q25 }, func(v diag.Interval) float64 { return v.Q75 })
		samePoints(t, "95% of "+q.String(), panel.fills[0], wide)
		samePoints(t, "50% of "+q.String(), panel.fills[1], narrow)
		samePoints(t, q.String(), panel.lines[0], course(func(y outlook.Year) float64 { return y.Values[q].Median }))
	}
}

func TestCalibrationFigureShowsEachCount(t *testing.T) {
	c := &analysis.Calibration{Filter: hat.Guided, Boxes: []smc.Box{
		{Particles: 1, Noise: 3, Spread: diag.Interval{Q025: 11, Q25: 14, Median: 16, Q75: 20, Q975: 500}},
		{Particles: 2, Noise: 0.5, Spread: diag.Interval{Q025: 10, Q25: 11, Median: 12, Q75: 13, Q975: 15}},
	}}
	panels := readPanels(t, string(calibrationImage(c, false).SVG))
	noise, spread := panels["noise of the filter"][0], panels["negative log posterior"][0]
	samePoints(t, "noise", noise.dots, []point{{1, 3}, {2, 0.5}})
	testkit.Near(t, "limit of the noise", noise.dashed[0][0].y, 1.2, 0.001)
	samePoints(t, "the long whisker, cut off", spread.lines[0], []point{{1, 11}, {1, 40}})
	samePoints(t, "the short whisker", spread.lines[2], []point{{2, 10}, {2, 15}})
	if len(spread.fills) != 3 {
		t.Fatalf("want two boxes and the arrowhead of one whisker, not %v", spread.fills)
	}
	samePoints(t, "the first box", corners(spread.fills[0]), []point{{0.75, 14}, {1.25, 20}})
	samePoints(t, "the second box", corners(spread.fills[2]), []point{{1.75, 11}, {2.25, 13}})
}

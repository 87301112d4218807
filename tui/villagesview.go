package tui

import (
	"cmp"
	"context"
	"fmt"
	"slices"
	"strconv"

	tea "github.com/charmbracelet/bubbletea"

	"ghatfit/core/hat"
	"ghatfit/core/village"
	"ghatfit/runs/budget"
	"ghatfit/runs/report"
	"ghatfit/runs/settings"
	"ghatfit/runs/state"
	"ghatfit/runs/text"
	"ghatfit/runs/villages"
	"ghatfit/tui/chart"
)

// villagesView shows how long villages keep their infection, and what empty screenings say.
type villagesView struct {
	worker
	fit state.Status // the current one

	dial                           int
	size, coverage, imports, basis int // positions of the dials

	result computed[villageQuestion, villageAnswer]
}

type villageQuestion struct {
	people   int
	coverage float64
	imports  bool
	run      string
}

type villageAnswer struct {
	unscreened, screened []villages.Persisting // by size
	freedom              []villages.Freedom    // of the size asked about
}

var (
	villageSizes     = []int{50, 100, 250, 500, 750, 1000, 1500, 2000, 3000, 5000}
	villageCoverages = []float64{0.1, 0.2, 0.3, 0.4, 0.5, 0.6, 0.7, 0.8, 0.9}
)

const villageYears, villageRuns = 15, 2000

func newVillagesView(w worker) *villagesView { return &villagesView{worker: w, size: 5, coverage: 4} }

func (*villagesView) title() string { return "Villages" }

func (*villagesView) about() string {
	return "Villages start endemic, and are screened once a year. " +
		"One is free of infection if no one is infected, and no one becomes so within a year. " +
		"The WHO's rule is three empty screenings in a row, and another three years later. " +
		"After ± is the standard error of the simulation, in points."
}

func (v *villagesView) show(fit state.Status) { v.fit = fit }

func (v *villagesView) bindings() []binding {
	dials := []*int{&v.size, &v.coverage, &v.imports, &v.basis}
	positions := []int{len(villageSizes), len(villageCoverages), 2, 2}
	return []binding{
		vertical("dial", "pick size, coverage, importation or parameters", &v.dial, len(dials)),
		horizontal("change", "turn the dial", dials[v.dial], positions[v.dial]),
	}
}

// usesFit reports whether the parameters are those of the current fit.
func (v *villagesView) usesFit() bool { return v.basis > 0 && v.fit.HasDraws() }

func (v *villagesView) refresh() tea.Cmd {
	q := villageQuestion{people: villageSizes[v.size], coverage: villageCoverages[v.coverage], imports: v.imports > 0}
	if v.usesFit() {
		q.run = v.fit.Path
	}
	simulate := func(ctx context.Context) (*villageAnswer, error) { return q.answer(ctx, v.threads) }
	return v.result.want(v.ctx, q, simulate)
}

func (q villageQuestion) answer(ctx context.Context, pool *budget.Threads) (*villageAnswer, error) {
	const alwaysUpTo = 2000 // larger villages are slow, so they are simulated only when asked about
	model, err := villages.Source{Preset: settings.VillagePreset, Run: q.run}.Load()
	if err != nil {
		return nil, err
	}
	lab := model.Lab(nil, villageRuns, 1, 1)
	if q.imports {
		lab.Import = hat.UsualImport
	}
	answer := &villageAnswer{}
	for _, people := range villageSizes[:slices.Index(villageSizes, max(q.people, alwaysUpTo))+1] {
		// A slice of work each, so that a new question need not wait.
		err := pool.Work(ctx, func(threads int) {
			lab.Threads = threads
			answer.add(lab, people, q)
		})
		if err != nil {
			return nil, err
		}
	}
	return answer, nil
}

// add simulates the villages of one size.
func (a *villageAnswer) add(lab *village.Lab, people int, q villageQuestion) {
	bare := villages.Place{Population: people}
	screened := villages.Place{Population: people, Screening: village.Screening{Fixed: q.coverage}}
	both := villages.Persist(lab, []villages.Place{bare, screened}, []int{villageYears})
	a.unscreened = append(a.unscreened, both[0])
	a.screened = append(a.screened, both[1])
	if people == q.people {
		a.freedom, _ = villages.Detect(lab, screened, villageYears+1, 0, []village.Reporting{village.AsModelled})
	}
}

func (v *villagesView) dials() []dial {
	basis := "the preset of Davis 2019"
	if v.usesFit() {
		basis = "the fit " + v.fit.Label()
	} else if v.basis > 0 {
		basis += ", until a fit has draws"
	}
	return []dial{
		{"village", text.Grouped(villageSizes[v.size]) + " people"},
		{"screening", text.Percent(villageCoverages[v.coverage], 0) + " a year"},
		{"importation", []string{"none", "as in Davis 2019, declining"}[v.imports]},
		{"parameters", basis},
	}
}

func (v *villagesView) draw(p chart.Pane) {
	top, rest := p.Top(1)
	plots, dials := rest.Bottom(4)
	drawDials(dials.Padded(), v.dial, v.dials())
	answer, asked := v.result.answer, v.result.answers
	left, right := plots.Right(max(plots.W/3, 32))
	const persistenceTitle, freedomTitle = "% still infected, by size", "free of infection after"
	if answer == nil {
		words, ink := "Simulating "+text.Grouped(villageRuns)+" villages of each size…", chart.Plain
		if v.result.problem != "" {
			words, ink = v.result.problem, chart.Red
		}
		left.Box(persistenceTitle).Padded().Message(ink, words)
		drawFreedom(right.Box(freedomTitle).Padded(), nil)
		return
	}
	chance := func(results []villages.Persisting) string {
		return withError(results[slices.Index(villageSizes, asked.people)].Probability)
	}
	verdict := fmt.Sprintf("After %d years it is infected in %s of runs; unscreened, in %s",
		villageYears, chance(answer.screened), chance(answer.unscreened))
	if top.Width(verdict)+2 > top.W {
		verdict = fmt.Sprintf("After %d years %s infected; unscreened %s",
			villageYears, chance(answer.screened), chance(answer.unscreened))
	}
	x := top.Text(1, 0, chart.Plain, verdict)
	if v.result.busy() {
		top.Text(x, 0, chart.Faint, "…")
	}
	curves := []report.Curve{
		bySize(text.Percent(asked.coverage, 0)+" screened", answer.screened), bySize("none", answer.unscreened),
	}
	if left.W >= 34 {
		curves[1].Name = "unscreened"
	}
	drawCurves(left, persistenceTitle, curves).Divider(float64(asked.people), chart.Faint)
	drawFreedom(right.Box(freedomTitle).Padded(), answer.freedom)
}

// withError writes a simulated chance and its standard error in points, always in the same width.
func withError(p villages.Probability) string {
	return fmt.Sprintf("%4s ±%3s", text.Chance(p.Probability, 0), text.Fixed(100*p.Error, 1))
}

// table returns every chance on show.
func (v *villagesView) table() *report.Table {
	answer, asked := v.result.answer, v.result.answers
	if answer == nil {
		return nil
	}
	t := report.NewTable("chance_of", "population", "coverage", "importation", "parameters", "probability", "error")
	add := func(what string, people int, coverage float64, p villages.Probability) {
		t.Add(report.Words(what), report.Whole(people), report.Shown(coverage, text.Percent(coverage, 0)),
			report.Words(strconv.FormatBool(asked.imports)), report.Words(cmp.Or(asked.run, settings.VillagePreset)),
			report.Chance(p.Probability, 1), report.Shown(p.Error, text.Percent(p.Error, 1)))
	}
	persists := fmt.Sprintf("still infected after %d years", villageYears)
	for i, screened := range answer.screened {
		add(persists, screened.Population, 0, answer.unscreened[i].Probability)
		add(persists, screened.Population, asked.coverage, screened.Probability)
	}
	for i, r := range answer.freedom {
		add("free of infection after "+villageEvidence[i], r.Population, asked.coverage, r.Probability)
	}
	return t
}

// bySize returns the curve that ghatfit village persistence plots, under a name.
func bySize(name string, results []villages.Persisting) report.Curve {
	_, curves := report.Persistence{Results: results}.Plot()
	curves[0].Name = name
	return curves[0]
}

// villageEvidence names the results of [villages.Detect], in its order.
var villageEvidence = []string{"1 empty screening", "2 in a row", "3 in a row", "the WHO's rule"}

// drawFreedom lists the kinds of evidence and, once there are any, their results.
func drawFreedom(p chart.Pane, results []villages.Freedom) {
	spacing := min(max(p.H/len(villageEvidence), 1), 4) // a low window has no room for the bars
	for i, evidence := range villageEvidence {
		row := p.Sub(0, i*spacing, p.W, spacing)
		row.Text(0, 0, chart.Plain, evidence)
		switch {
		case i >= len(results):
		case !results[i].Probability.Probability.Known():
			row.TextBefore(row.W, 0, chart.Plain, "never seen")
		default:
			row.TextBefore(row.W, 0, chart.Bold, withError(results[i].Probability))
			row.Sub(0, 1, row.W, 1).Bar(float64(results[i].Probability.Probability), chart.Green)
		}
	}
}

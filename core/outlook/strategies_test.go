package outlook

import (
	"math"
	"reflect"
	"testing"

	"gonum.org/v1/gonum/stat"

	"ghatfit/core/dist"
	"ghatfit/core/hat"
	"ghatfit/core/mcmc"
	"ghatfit/core/posterior"
	"ghatfit/core/testkit"
)

func TestWhenScreeningStopsAndStartsAgain(t *testing.T) {
	for _, c := range []struct {
		rule        Cessation
		cases, want string // year by year; S is screened, and a dot has stopped
	}{
		{Cessation{From: 1, After: 2}, "100000100000", "SSS....SS..."},
		{Cessation{From: 5, After: 2}, "000000", "SSSS.."},
		{WHOCessation(1), "100000000", "SSSS--S.."},
		{WHOCessation(1), "00010000000", "SSS-SSS--S."},
		{WHOCessation(1), "000001000", "SSS--SSSS"},
		{WHOCessation(5), "0000000", "SSSS-S."},
	} {
		l, got := lull{}, ""
		for i, cases := range c.cases {
			screened := c.rule.screens(l, i+1)
			switch {
			case screened:
				got += "S"
			case c.rule.hasStopped(l, i+1):
				got += "."
			default:
				got += "-"
			}
			l = c.rule.after(l, screened, int(cases-'0'))
		}
		if got != c.want {
			t.Errorf("%+v with the cases %s gives %s, want %s", c.rule, c.cases, got, c.want)
		}
	}
}

func TestTheDatasEmptyScreeningsCountButNotItsBlanks(t *testing.T) {
	none, one := hat.Cases{Known: true}, hat.Cases{Known: true, Unknown: 1}
	area, err := hat.NewArea([]hat.Row{
		{Year: 2000, Population: 900, Screened: 300, Active: none},
		{Year: 2001, Population: 900, Screened: 300, Active: none, Passive: one},
		{Year: 2002, Population: 900, Screened: 300, Active: none},
		{Year: 2003, Population: 900, Screened: 300},
		{Year: 2005, Population: 900, Screened: 300, Active: none},
	}, hat.DefaultSetup())
	testkit.Must(t, err)
	if got := WHOCessation(2006).lullOf(area); got != (lull{empty: 2}) {
		t.Errorf("the data end in the lull %+v", got)
	}
}

func TestAStrategyThatChangesNothingAvertsNothing(t *testing.T) {
	p, draws := place(t, hat.Stochastic, 2000)
	never := Strategy{Stop: Cessation{From: 2007, After: 200}}
	plan := Plan{Form: hat.Stochastic, Until: 2030, Paths: 600, Strategy: never, Key: 1, AgainstDefault: true}
	paths, err := Project(p, draws, plan, 2)
	testkit.Must(t, err)
	if r := paths.ledger.summarise(); !reflect.DeepEqual(r.InfectionsAverted, Spread{}) || r.StopsTooSoon != 0 {
		t.Errorf("it gives %+v", r)
	}
}

// oneByOne simulates single paths with the plain step: half the people and half the high-risk group
// are screened until two years in a row have no case, and again after any.
func oneByOne(t *testing.T, p *posterior.Posterior, draws []mcmc.Move, until int) (tooSoon, ended, screened []float64) {
	a, engines, rng := p.Area(), hat.Engines(), dist.Key(7).Rand()
	simulator, habitat := hat.NewSimulator(engines[len(engines)-1]), hat.NewHabitat(a.Setup, until+beyond)
	for n := range testkit.Size(600, 6000) {
		draw := draws[n%len(draws)]
		params := p.Params(draw.Theta)
		model := hat.NewModel(habitat, &params, a.People, hat.Stochastic)
		fitted, err := p.Path(draw)
		testkit.Must(t, err)
		held, one := a.Year(&model, a.Last), []hat.Particle{{State: fitted.End}}
		quiet, stop, last, tested := 0, 0, 0, 0.0
		for year := a.Last + 1; year <= until || (year <= until+beyond && !model.Extinct(&one[0].State)); year++ {
			y, people := model.Year(year, 0), 0.0
			if quiet < 2 {
				y = model.Year(year, float64(a.People)/2)
				y.HighRisk = int(math.Round(model.Groups()[1].Size / 2))
				people = float64(a.People/2+y.HighRisk) * a.Growth(year)
			} else if stop == 0 && year <= until {
				stop = year
			}
			y.Eta, y.Gamma, y.Reported = held.Eta, held.Gamma, held.Reported
			simulator.Advance(&model, &y, one, &rng)
			out := one[0].Outcome()
			active, passive := model.Observe(&y, out, int(people+0.5), int(float64(a.People)*a.Growth(year)), &rng)
			if quiet++; active.Total()+passive.Total() > 0 {
				quiet = 0
			}
			if out.Infections > 0 {
				last = year
			}
			if year <= until {
				tested += people
			}
		}
		chance := map[bool]float64{true: 1}
		tooSoon, ended = append(tooSoon, chance[stop != 0 && last >= stop]), append(ended, chance[last < until])
		screened = append(screened, tested)
	}
	return tooSoon, ended, screened
}

func TestStoppingMatchesPathsTakenOneByOne(t *testing.T) {
	const until = 2016
	p, draws := place(t, hat.Stochastic, 2000)
	half := Change{From: 2007, Value: 0.5}
	s := Strategy{Screening: half, HighRisk: half, Stop: Cessation{From: 2007, After: 2}}
	paths, err := Project(p, draws, Plan{Form: hat.Stochastic, Until: until, Paths: 12_000, Strategy: s, Key: 1}, 2)
	testkit.Must(t, err)
	tooSoon, ended, screened := oneByOne(t, p, draws, until)
	r := paths.ledger.summarise()
	for what, c := range map[string]struct {
		got  float64
		want []float64
	}{
		"stops too soon": {r.StopsTooSoon, tooSoon}, "PEoT": {paths.Ended(Transmission, until), ended},
		"screened": {r.Screened.Mean, screened},
	} {
		mean, sd := stat.MeanStdDev(c.want, nil)
		t.Logf("%s: %.4f, and one by one %.4f", what, c.got, mean)
		testkit.Near(t, what, c.got, mean, testkit.Sigmas*sd*math.Sqrt(1/float64(len(c.want))+1/12_000.0))
	}
}

func TestBothFormsFindTheHighRiskCasesThatTheyShould(t *testing.T) {
	p, draws := place(t, hat.Deterministic, 300_000)
	s := Strategy{Screening: Change{From: 2007}, HighRisk: Change{From: 2007, Value: 0.5}}
	var averted []Spread
	for _, form := range []hat.Form{hat.Deterministic, hat.Stochastic} {
		paths, err := Project(p, draws[:20], Plan{
			Form: form, Until: 2012, Paths: 40, Strategy: s, Key: 1, AgainstDefault: true,
		}, 2)
		testkit.Must(t, err)
		averted = append(averted, paths.ledger.summarise().InfectionsAverted)
		highRisk := 300_000 * (1 - p.Params(draws[0].Theta).K1)
		tested := 0.0
		for year := 2007; year <= 2012; year++ {
			tested += highRisk / 2 * p.Area().Growth(year)
		}
		testkit.Near(t, "people screened", paths.ledger.screened[0], tested, 10)
	}
	spread := (averted[1].Q975 - averted[1].Q025) / 4
	testkit.Near(t, "infections averted", averted[1].Mean, averted[0].Mean, testkit.Sigmas*spread/math.Sqrt(40))
	if averted[0].Mean < 10*spread/math.Sqrt(40) {
		t.Errorf("so little is averted that nothing is tested: %+v", averted)
	}
}

func TestTheIndicatorIsOfFiveYearsAndOfTheSum(t *testing.T) {
	area := func(people float64, cases ...[]float64) *Paths {
		p := newPaths(Route{}, 2000, 2000, 2005, 2)
		p.countEndings()
		for year := range p.reported {
			p.people[year], p.reported[year] = people, []float64{cases[0][year], cases[1][year]}
		}
		return p
	}
	small := area(10_000, []float64{9, 1, 1, 1, 1, 0}, []float64{0, 1, 1, 1, 1, 1})
	for i, want := range map[int]float64{4: 0.5, 5: 0.5} {
		testkit.Near(t, "the chance", small.meetsIndicator(i), want, 0)
	}
	small.Add(area(10_000, make([]float64, 6), make([]float64, 6)))
	if got := small.meetsIndicator(5); got != 1 || small.meetsIndicator(4) != 0.5 || !math.IsNaN(small.meetsIndicator(3)) {
		t.Errorf("with as many people again and no case, the chance is %g", got)
	}
}

func TestFliesReturnOnceTargetsEnd(t *testing.T) {
	p, draws := place(t, hat.Deterministic, 2000)
	control := hat.Campaign{Start: 2008, PerYear: 2, End: 2011, FMax: 0.05}
	o := project(t, p, draws[:2], hat.Deterministic, Strategy{Control: &control}).Summarise([2]int{}, 1)
	if before, least, after := o.Years[7].Flies, o.Years[10].Flies, o.Years[40].Flies; o.ControlYears != 3 ||
		math.Abs(before-1) > 1e-9 || least > 0.5 || after < 0.99 {
		t.Errorf("over %d years of targets the flies go from %g to %g and %g", o.ControlYears, before, least, after)
	}
}

// Crump 2021 gives 0.67 for 2000 and 0.82 for 2016, in Kwamouth. The coverage and the specificity are a choice.
func TestTheYearlyShareReportedIsCrumps(t *testing.T) {
	const people = 127_205
	var rows []hat.Row
	for year := 2000; year <= 2016; year++ {
		rows = append(rows, hat.Row{Year: year, Population: people, Screened: people * 52 / 100})
	}
	area, err := hat.NewArea(rows, hat.DefaultSetup())
	testkit.Must(t, err)
	priors := posterior.DefaultPriors()
	for name, value := range map[string]float64{
		"r": 6.61, "k1": 0.902, "u": 0.2737, "gamma_post": 0.0019, "b_gamma_pre": 0.0017 / 0.0019, "eta_post": 0.00012,
		"eta_amp": 2.51, "gamma_amp": 0.514, "d_change": 2006, "d_steep": 0.941, "spec": 0.9991,
		"disp_act": 0, "disp_pass": 0,
	} {
		priors[name] = dist.Fixed(value)
	}
	p, err := posterior.New(area, priors, hat.Deterministic)
	testkit.Must(t, err)
	o := project(t, p, []mcmc.Move{{Theta: []float64{1.089}}}, hat.Deterministic, Strategy{}).Summarise([2]int{}, 1)
	for year, want := range map[int]float64{2000: 0.67, 2016: 0.82} {
		got := o.Years[year-2000].Reported.Median
		t.Logf("%d: %.3f", year, got)
		testkit.Near(t, "the share reported", got, want, 0.01)
	}
}

package kfe

import (
	"fmt"
	"math"
	"runtime"
	"testing"

	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat/combin"
	"gonum.org/v1/gonum/stat/distuv"

	"ghatfit/core/dist"
	"ghatfit/core/hat"
	"ghatfit/core/testkit"
)

var kwamouth = hat.Params{
	R0: 1.089, R: 6.61, K1: 0.902, EtaPost: 1.2e-4, GammaPost: 0.0019, GammaPre: 0.0017, Spec: 1, U: 0.2737,
	DChange: 2006, EtaAmp: 2.51, GammaAmp: 0.514, DSteep: 0.941,
}

func solve(t testing.TB, mode Mode, imports float64, until int, villages ...Village) *Solution {
	t.Helper()
	s, err := Solve(
		Problem{
			Setup:    hat.DefaultSetup(),
			Params:   kwamouth,
			Villages: villages,
			Mode:     mode,
			Import:   imports,
			Start:    1998,
			Until:    until,
			Threads:  runtime.NumCPU(),
		},
	)
	testkit.Must(t, err)
	if s.Leaked > 1e-8 || s.Imbalance > 1e-10 {
		t.Errorf("%g leaked, and %g is unaccounted for", s.Leaked, s.Imbalance)
	}
	return s
}

// process writes the model's rates out again, from the formulas, for the tests' own solvers.
type process struct {
	size, bite [2]float64
	mEff       float64
}

const alpha, pV, epsilon, muV, muH, sigmaH, phi, omega, sens = 0.333, 0.065, 0.05, 0.03, 5.4795e-5, 0.0833, 0.0019, 0.006, 0.91

const stage = 0.102 / (0.102 + muV)

const fed, survival = (muV + epsilon*alpha) / (alpha + muV), stage * stage * stage

func newProcess(people float64) process {
	low := math.Round(kwamouth.K1 * people)
	k1 := low / people
	b := 0.09 / (k1 + kwamouth.R*(1-k1))
	days := sigmaH / (sigmaH + muH) / (phi + muH) * (1 + phi/(kwamouth.GammaPre+muH))
	mixing := b * b * (k1 + (1-k1)*kwamouth.R*kwamouth.R)
	return process{
		[2]float64{low, people - low},
		[2]float64{b, kwamouth.R * b},
		kwamouth.R0 * kwamouth.R0 * muV / (alpha * alpha * pV * fed * survival * days * mixing),
	}
}

func (p process) up(group int, infected [2]float64, imports float64) float64 {
	x := (p.bite[0]*infected[0] + p.bite[1]*infected[1]) / (p.size[0] + p.size[1])
	lambda := alpha * p.mEff * p.bite[group] * survival * alpha * pV * x * fed / (muV + alpha*pV*x*epsilon)
	return (1/(1/omega+1/lambda) + imports) * (p.size[group] - infected[group])
}

func down(year int) float64 {
	eta, gamma := 0.0, kwamouth.GammaPre
	if rise := 1 / (1 + math.Exp(-0.941*float64(year-2006))); year >= 1998 {
		eta, gamma = 1.2e-4*(1+2.51*rise), 0.0019*(1+0.514*rise)
	}
	return muH + 1/(1/sigmaH+1/(eta+1/(1/phi+1/gamma)))
}

func TestPsiOfTableS1(t *testing.T) {
	testkit.Near(
		t,
		"psi",
		solve(t, Isolated, hat.UsualImport, 1999, Village{People: 100}).Psi,
		0.001055,
		0.005*0.001055,
	)
}

func TestTinyVillageMatchesADenseExponential(t *testing.T) {
	const people, low, high, imports = 20, 18, 2, 1e-4
	p, states := newProcess(people), (low+1)*(high+1)
	index := func(i, j int) int { return i*(high+1) + j }
	after := func(from *mat.Dense, days float64, year int) *mat.Dense {
		q := mat.NewDense(states, states, nil)
		for i := range low + 1 {
			for j := range high + 1 {
				infected, delta := [2]float64{
					float64(i),
					float64(j),
				}, imports*math.Exp(
					-0.141*float64(max(year-2000, 0)),
				)
				for move, rate := range map[[2]int]float64{{1, 0}: p.up(0, infected, delta), {0, 1}: p.up(1, infected, delta), {-1, 0}: down(year) * infected[0], {0, -1}: down(year) * infected[1]} {
					if rate > 0 {
						q.Set(index(i, j), index(i+move[0], j+move[1]), rate*days)
						q.Set(index(i, j), index(i, j), q.At(index(i, j), index(i, j))-rate*days)
					}
				}
			}
		}
		var step, to mat.Dense
		step.Exp(q)
		to.Mul(from, &step)
		return &to
	}
	screening := mat.NewDense(states, states, nil)
	choose := func(n, k int) float64 { return float64(combin.Binomial(n, k)) }
	for i := range low + 1 {
		for c := max(0, i-8); c <= min(i, 10); c++ {
			for k := 0; k <= c; k++ {
				chance := choose(
					i,
					c,
				) * choose(
					low-i,
					10-c,
				) / choose(
					low,
					10,
				) * choose(
					c,
					k,
				) * math.Pow(
					sens,
					float64(k),
				) * math.Pow(
					1-sens,
					float64(c-k),
				)
				for j := range high + 1 {
					screening.Set(index(i, j), index(i-k, j), screening.At(index(i, j), index(i-k, j))+chance)
				}
			}
		}
	}
	got := solve(t, Declining, imports, 2006, Village{People: people, Screenings: []Screening{{2002.25, 10}}})
	want := mat.NewDense(1, states, nil)
	want.Set(0, 0, 1)
	want = after(want, 1e5, 1997)
	for year := 1998; year <= 2006; year++ {
		totals := make([]float64, people+1)
		for state, chance := range want.RawRowView(0) {
			totals[state/(high+1)+state%(high+1)] += chance
		}
		d := got.Villages[0][year-1998]
		for n, chance := range d.P {
			testkit.Near(t, fmt.Sprint(n, " infected in ", year), chance, totals[d.First+n], 1e-9)
		}
		want = after(want, 365.0/4, year)
		if year == 2002 {
			want.Mul(mat.DenseCopyOf(want), screening)
		}
		want = after(want, 365*0.75, year)
	}
}

func TestVillageMatchesEventByEventSimulation(t *testing.T) {
	const people, runs = 400, 4000
	p, rng := newProcess(people), dist.Key(1).Rand()
	got := solve(
		t,
		Isolated,
		hat.UsualImport,
		2010,
		Village{People: people, Screenings: []Screening{{2000, 250}, {2003, 900}}},
	)
	var counts, free []float64
	for range runs {
		var infected [2]float64
		for year := 1900; year < 2010; year++ {
			if n := map[int]int{2000: 250, 2003: int(p.size[0])}[year]; n > 0 {
				infected[0] -= float64(rng.Binomial(rng.Hypergeometric(int(p.size[0]), int(infected[0]), n), sens))
			}
			imports := 0.0
			if year < 1998 {
				imports = hat.UsualImport
			}
			for day, recovery := 0.0, down(year); ; {
				rates := [4]float64{
					p.up(0, infected, imports),
					p.up(1, infected, imports),
					recovery * infected[0],
					recovery * infected[1],
				}
				total := rates[0] + rates[1] + rates[2] + rates[3]
				day -= math.Log(rng.Uniform()) / total
				if day >= 365 {
					break
				}
				event := 0
				for u := rng.Uniform() * total; u > rates[event] && event < 3; event++ {
					u -= rates[event]
				}
				infected[event%2] += float64(1 - event/2*2)
			}
		}
		counts, free = append(counts, infected[0]+infected[1]), append(free, max(1-infected[0]-infected[1], 0))
	}
	testkit.MeanIs(t, "infected in 2010", counts, got.Villages[0][12].Mean())
	testkit.MeanIs(t, "freedom from infection", free, got.Free[0][12])
}

// The mean of a finite village lies below the ODE, by a share that shrinks as 1/N.
func TestLargeVillageFollowsTheReducedODE(t *testing.T) {
	testkit.Long(t)
	var gaps []float64
	for _, people := range []int{4000, 8000} {
		p, infected := newProcess(float64(people)), [2]float64{1, 1}
		got := solve(
			t,
			Declining,
			hat.UsualImport,
			2008,
			Village{People: people, Screenings: []Screening{{2001, people / 2}}},
		)
		for year := 1700; year < 2008; year++ {
			if year == 2001 {
				infected[0] *= 1 - sens*float64(people/2)/p.size[0]
			}
			recovery, imports := down(year), hat.UsualImport*math.Exp(-0.141*float64(max(year-2000, 0)))
			for range 365 {
				infected = [2]float64{
					infected[0] + p.up(0, infected, imports) - recovery*infected[0],
					infected[1] + p.up(1, infected, imports) - recovery*infected[1],
				}
			}
		}
		gaps = append(gaps, 1-got.Villages[0][10].Mean()/(infected[0]+infected[1]))
	}
	if gaps[1] < 0 || gaps[1] > 0.02 || gaps[1] > 0.6*gaps[0] {
		t.Errorf("the means fall short of the ODE by %.4f", gaps)
	}
}

func TestLinkedVillagesHoldWhatTheirZoneDoes(t *testing.T) {
	var villages []Village
	for _, people := range []int{2, 40, 300, 300, 900} {
		villages = append(villages, Village{People: people, Screenings: []Screening{{2000.4, people / 2}}})
	}
	linked := solve(t, Linked, 0, 2030, villages...)
	m := hat.NewModel(hat.NewHabitat(hat.DefaultSetup(), 1998), &kwamouth, 1542, hat.Deterministic)
	ode, y := m.StartODE(), m.Before()
	testkit.Near(t, "infected at the start", linked.Together[0].Mean()/ode.Advance(&m, &y).Infected, 1, 1e-4)
	last, product := len(linked.AllFree)-1, 1.0
	for _, free := range linked.Free {
		product *= free[last]
	}
	testkit.Near(t, "all free", linked.Together[last].P[0], product, 1e-10)

	// Villages that are all alike must import as one does from itself: the rate follows its own mean.
	twins := solve(t, Linked, 0, 2004, villages[2], villages[3])
	g, start := &grid{constants: new(hat.DefaultConstants())}, twins.Villages[0][0].Mean()
	one := hat.NewModel(hat.NewHabitat(hat.DefaultSetup(), 1998), &kwamouth, 300, hat.Stochastic)
	g.groups = one.Groups()
	testkit.Must(t, g.settle(rates{down(1997), twins.Import}, 1e-10, 1))
	for day := range 6 * 365 {
		if day == 876 {
			g.screen(150)
		}
		mean, _ := g.mean(rates{})
		g.evolve(1, rates{down(1998 + day/365), twins.Import * mean / start}, 1)
	}
	mean, _ := g.mean(rates{})
	testkit.Near(t, "monthly against daily linking", twins.Villages[0][6].Mean()/mean, 1, 1e-3)
}

func BenchmarkLargestVillage(b *testing.B) {
	v := Village{People: 20_697}
	for year := 2000.0; year < 2050; year += 2 {
		v.Screenings = append(v.Screenings, Screening{year, 6000})
	}
	for b.Loop() {
		solve(b, Declining, hat.UsualImport, 2050, v)
	}
}

// BenchmarkZone has 400 villages of about 206,000 people, as Kwamouth has.
func BenchmarkZone(b *testing.B) {
	rng, villages := dist.Key(1).Rand(), make([]Village, 400)
	for i := range villages {
		v := &villages[i]
		if v.People = int(285*math.Exp(distuv.UnitNormal.Quantile((float64(i)+0.5)/400))) + 2; i == 0 {
			v.People = 20_697
		}
		for year := 2000.0; year < 2050; year++ {
			if rng.Uniform() < 0.25 {
				v.Screenings = append(v.Screenings, Screening{year, v.People * 7 / 10})
			}
		}
	}
	for b.Loop() {
		solve(b, Declining, hat.UsualImport, 2050, villages...)
	}
}

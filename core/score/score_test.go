package score

import (
	"fmt"
	"math"
	"testing"

	"gonum.org/v1/gonum/stat/distuv"

	"ghatfit/core/dist"
	"ghatfit/core/testkit"
)

func poisson(mean float64) Forecast {
	tally := Tally{}
	for count := range 200 {
		tally[count] = distuv.Poisson{Lambda: mean}.Prob(float64(count))
	}
	return tally.Forecast()
}

// besselI is the modified Bessel function of the first kind, from its series.
func besselI(order int, x float64) (sum float64) {
	term := math.Pow(x/2, float64(order))
	for k := 1; k < 200; k++ {
		sum += term
		term *= x * x / 4 / float64(k*(k+order))
	}
	return sum
}

func TestCRPSMatchesClosedForms(t *testing.T) {
	for _, mean := range []float64{0.2, 3, 25} {
		for _, observed := range []int{0, 1, 7, 300} {
			law, y := distuv.Poisson{Lambda: mean}, float64(observed)
			want := (y-mean)*(2*law.CDF(y)-1) + 2*mean*law.Prob(y) -
				mean*math.Exp(-2*mean)*(besselI(0, 2*mean)+besselI(1, 2*mean))
			testkit.Near(t, fmt.Sprint("CRPS of Poisson ", mean, " at ", y), poisson(mean).CRPS(observed), want, 1e-9)
		}
	}
	// E|X − y| − E|X − X′|/2, for X of 4 or 10.
	for observed, want := range map[int]float64{1: 6 - 1.5, 6: 3 - 1.5, 12: 5 - 1.5} {
		testkit.Near(t, "CRPS of two values", FromSamples([]int{10, 4}).CRPS(observed), want, 1e-12)
	}
}

func TestARightForecastHasAUniformPITAndItsCover(t *testing.T) {
	for _, mean := range []float64{0.02, 0.7, 60} {
		f, rng := poisson(mean), dist.Key(1).Rand()
		pits, uniforms := make([]float64, 4000), make([]float64, 4000)
		for i := range pits {
			pits[i], uniforms[i] = f.PIT(rng.Poisson(mean), rng.Uniform()), rng.Uniform()
		}
		testkit.SameDistribution(t, "PIT", pits, uniforms)
		for _, level := range []float64{0.5, 0.95} {
			cover := 0.0
			for count := range 200 {
				cover += distuv.Poisson{Lambda: mean}.Prob(float64(count)) * f.Cover(count, level)
			}
			testkit.Near(t, fmt.Sprint("cover at a mean of ", mean), cover, level, 1e-9)
		}
	}
}

func TestTailsAndQuantiles(t *testing.T) {
	f := Tally{0: 90, 1: 8, 3: 2}.Forecast()
	for observed, want := range []float64{0.9, 0.12, 0.04, 0.02, 0} {
		testkit.Near(t, fmt.Sprint("tail of ", observed), f.Tail(observed), want, 1e-12)
	}
	testkit.Near(t, "chance of a surprise", f.ChanceOfTailBelow(0.05), 0.02, 1e-12)
	if v := f.Interval(); v.Q75 != 0 || v.Q975 != 1 || f.Quantile(1) != 3 {
		t.Errorf("the interval is %v", v)
	}
	var none Forecast
	for _, x := range []float64{none.CRPS(1), none.PIT(1, 0.5), none.Cover(1, 0.5), none.Tail(1), none.Quantile(0.5)} {
		if !math.IsNaN(x) {
			t.Errorf("an empty forecast scores %g", x)
		}
	}
}

func TestNaiveForecast(t *testing.T) {
	for name, c := range map[string]struct {
		years          []Past
		among          int
		mean, variance float64
	}{
		"steady":  {[]Past{{99, 1000}, {10, 1000}, {20, 2000}, {0, 0}, {10, 1000}}, 2000, 20, 20 * 1.5},
		"erratic": {[]Past{{0, 1000}, {30, 1000}, {0, 1000}}, 3000, 30, 30 * 30 * 2},
		"no case": {[]Past{{0, 500}}, 500, 0.5, 1},
		"large":   {[]Past{{50_000, 1e7}}, 1e7, 50_000, 100_000},
		"no one":  {[]Past{{5, 500}}, 0, 0, 0},
	} {
		f := Naive(c.years, c.among)
		mean, square := 0.0, 0.0
		for _, count := range f.counts {
			x, mass := float64(count), f.CDF(count)-f.CDF(count-1)
			mean += mass * x
			square += mass * (x - c.mean) * (x - c.mean)
		}
		testkit.Near(t, name+" mean", mean, c.mean, 1e-5*c.mean)
		testkit.Near(t, name+" variance", square, c.variance, 1e-4*c.variance)
	}
	// A size of 1 makes it geometric.
	testkit.Near(t, "geometric CDF", Naive([]Past{{1, 900}}, 900).CDF(2), 7.0/8, 1e-9)
	if !Naive([]Past{{0, 0}}, 100).Empty() {
		t.Error("there is a forecast from years in which no one was seen")
	}
}

package testkit

import (
	"bytes"
	"embed"
	"encoding/csv"
	"encoding/json"
	"flag"
	"math"
	"slices"
	"strconv"
	"testing"

	"gonum.org/v1/gonum/stat"
	"gonum.org/v1/gonum/stat/distuv"
)

//go:embed testdata
var files embed.FS

var long = flag.Bool("long", false, "also run the long statistical and end-to-end checks")

// Long skips a test unless -long was given.
func Long(t testing.TB) {
	t.Helper()
	if !*long {
		t.Skip("a long check; run it with -long")
	}
}

var study = flag.Bool("study", false, "also run the studies that are too long for CI")

// Study skips a test unless -study was given.
func Study(t testing.TB) {
	t.Helper()
	if !*study {
		t.Skip("a study; run it with -study")
	}
}

// Size returns quick, or thorough if -long was given.
func Size(quick, thorough int) int {
	if *long {
		return thorough
	}
	return quick
}

// Must stops the test if err is not nil.
func Must(t testing.TB, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// File returns a file of testdata.
func File(t testing.TB, name string) []byte {
	t.Helper()
	data, err := files.ReadFile("testdata/" + name)
	Must(t, err)
	return data
}

// Record is one row of a table, by column name.
type Record map[string]string

// Number returns a cell's value, or NaN if it holds none.
func (r Record) Number(column string) float64 {
	x, err := strconv.ParseFloat(r[column], 64)
	if err != nil {
		return math.NaN()
	}
	return x
}

// Records reads CSV with a header.
func Records(t testing.TB, data []byte) []Record {
	t.Helper()
	rows, err := csv.NewReader(bytes.NewReader(data)).ReadAll()
	Must(t, err)
	records := make([]Record, len(rows)-1)
	for i, row := range rows[1:] {
		records[i] = Record{}
		for j, cell := range row {
			records[i][rows[0][j]] = cell
		}
	}
	return records
}

// Table reads a CSV file of testdata.
func Table(t testing.TB, name string) []Record {
	t.Helper()
	return Records(t, File(t, name))
}

// Reference is the content of values.json.
type Reference struct {
	Areas map[string]struct {
		MEff          float64 `json:"m_eff"`
		Deterministic float64 `json:"deterministic_log_likelihood"`
		Stochastic    float64 `json:"stochastic_log_likelihood"`
		StandardError float64 `json:"stochastic_standard_error"`
	}
	BetaBinomials []struct {
		M, N          int
		P, Rho, Value float64
	} `json:"log_beta_binomial"`
}

// Values reads values.json.
func Values(t testing.TB) Reference {
	t.Helper()
	var r Reference
	Must(t, json.Unmarshal(File(t, "values.json"), &r))
	return r
}

// Near fails the test unless got is within tolerance of want.
func Near(t testing.TB, what string, got, want, tolerance float64) {
	t.Helper()
	if !(math.Abs(got-want) <= tolerance) {
		t.Errorf("%s = %.9g, want %.9g ± %.3g", what, got, want, tolerance)
	}
}

// Sigmas is how many standard errors a Monte Carlo estimate may be off. One
// comparison in 150,000 goes beyond it by chance.
const Sigmas = 4.5

// MeanIs fails the test unless independent values have the wanted mean, within Monte Carlo error.
func MeanIs(t testing.TB, what string, values []float64, want float64) {
	t.Helper()
	mean, sd := stat.MeanStdDev(values, nil)
	Near(t, "mean of "+what, mean, want, Sigmas*sd/math.Sqrt(float64(len(values)))+1e-12*math.Abs(want))
}

// SameDistribution fails the test if two independent samples differ in their
// means, or by the Kolmogorov–Smirnov statistic, beyond Monte Carlo error.
func SameDistribution(t testing.TB, what string, a, b []float64) {
	t.Helper()
	na, nb := float64(len(a)), float64(len(b))
	meanA, varA := stat.MeanVariance(a, nil)
	meanB, varB := stat.MeanVariance(b, nil)
	Near(t, "mean of "+what, meanA, meanB, Sigmas*math.Sqrt(varA/na+varB/nb))
	distance := stat.KolmogorovSmirnov(slices.Sorted(slices.Values(a)), nil, slices.Sorted(slices.Values(b)), nil)
	Near(t, "Kolmogorov–Smirnov distance of "+what, distance, 0, 2.5*math.Sqrt(1/na+1/nb)) // p = 7e-6
}

// ChiSquare returns the p-value of counts against their expected values, pooling
// neighbouring cells until each expects at least ten.
func ChiSquare(counts, expected []float64) float64 {
	var seen, wanted []float64
	for i := range counts {
		if len(wanted) == 0 || wanted[len(wanted)-1] >= 10 {
			seen, wanted = append(seen, 0), append(wanted, 0)
		}
		seen[len(seen)-1] += counts[i]
		wanted[len(wanted)-1] += expected[i]
	}
	if last := len(wanted) - 1; last > 0 && wanted[last] < 10 {
		seen[last-1] += seen[last]
		wanted[last-1] += wanted[last]
		seen, wanted = seen[:last], wanted[:last]
	}
	return distuv.ChiSquared{K: float64(max(len(seen)-1, 1))}.Survival(stat.ChiSquare(seen, wanted))
}

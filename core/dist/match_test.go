package dist

import (
	"strings"
	"testing"

	"ghatfit/core/testkit"
)

func TestEachFamilyIsFittedToItsOwnQuantiles(t *testing.T) {
	for from, to := range map[string]string{
		"1 + exp(10)":                "1 + gamma(6, 0.007)",
		"gamma(2, 5e-5)":             "gamma(0.6, 3e-5)",
		"gamma(1, 1)":                "gamma(2e6, 1e-3)",
		"0.998 + 0.002 * beta(7, 2)": "0.998 + 0.002 * beta(30, 4)",
		"uniform(2000, 2017)":        "2000 + 17 * beta(15, 13)",
		"beta(1, 35713)":             "beta(3, 50000)",
		"normal(2000, 5)":            "normal(2008.25, 0.01)",
		"1 + 2 * lognormal(0, 1)":    "1 + lognormal(-3, 0.8)",
	} {
		prior, err := ParsePrior(from)
		testkit.Must(t, err)
		want, err := ParsePrior(to)
		testkit.Must(t, err)
		values := make([]float64, 400)
		for i := range values {
			values[i] = want.Quantile((float64(i) + 0.5) / 400)
		}
		got, err := prior.FittedTo(values)
		testkit.Must(t, err)
		if form, _, _ := strings.Cut(to, "("); !strings.HasPrefix(got.String(), form+"(") {
			t.Errorf("%s became %s, which is not like %s", from, got, to)
		}
		for _, q := range []float64{0.05, 0.5, 0.95} {
			testkit.Near(t, got.String(), got.CDF(want.Quantile(q)), q, 0.005)
		}
	}
}

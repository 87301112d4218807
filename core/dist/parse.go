package dist

import (
	"errors"
	"fmt"
	"math"
	"regexp"
	"strconv"
	"strings"

	"gonum.org/v1/gonum/stat/distuv"
)

const numberPattern = `[-+]?(?:\d+\.?\d*|\.\d+)(?:e[-+]?\d+)?`

var (
	numberOnly = regexp.MustCompile(`^` + numberPattern + `$`)
	// shift + scale * name(arguments), where the shift, the scale and the star are optional
	priorForm = regexp.MustCompile(`^(?:(` + numberPattern + `)\s*\+\s*)?(?:(` + numberPattern + `)\s*\*?\s*)?` +
		`([a-z]+)\s*\(([^()]*)\)$`)
	// a name at the end, with its bracket not yet opened or not yet closed
	unfinished = regexp.MustCompile(`([a-z]+)\s*(?:\([^()]*)?$`)
)

// familyForms gives each family's arguments, as error messages show them.
var familyForms = map[string]string{
	"exp":       "exp(rate)",
	"gamma":     "gamma(shape, scale)",
	"beta":      "beta(a, b)",
	"uniform":   "uniform(low, high)",
	"normal":    "normal(mean, sd)",
	"lognormal": "lognormal(meanlog, sdlog)",
}

// ParsePrior reads a number, which fixes a parameter, or a distribution such as
// "beta(20, 40)", "1 + exp(10)" or "2000 + 17 * beta(5, 6)".
func ParsePrior(text string) (Prior, error) {
	text = strings.Join(strings.Fields(strings.ToLower(text)), " ")
	if numberOnly.MatchString(text) {
		value, err := parseNumber(text)
		return Fixed(value), err
	}
	parts := priorForm.FindStringSubmatch(text)
	if parts == nil {
		return Prior{}, malformed(text)
	}
	p, err := parseFamily(parts[3], strings.Split(parts[4], ","))
	if err != nil {
		return Prior{}, err
	}
	shift, scale := 0.0, 1.0
	if parts[1] != "" {
		if shift, err = parseNumber(parts[1]); err != nil {
			return Prior{}, err
		}
	}
	if parts[2] != "" {
		if scale, err = parseNumber(parts[2]); err != nil {
			return Prior{}, err
		}
	}
	if scale <= 0 {
		return Prior{}, errors.New("the factor before the distribution must be above 0")
	}
	p.text, p.shift, p.scale = text, shift+scale*p.shift, scale*p.scale
	if sd := p.StdDev(); !(sd > 1e-12*math.Abs(p.shift)) || sd > 1e100 {
		return Prior{}, errors.New(
			"its spread is too small or too large to compute with; a plain number fixes a parameter",
		)
	}
	return p, nil
}

// malformed says what is wrong with text that is neither a number nor a whole distribution.
func malformed(text string) error {
	if open := unfinished.FindStringSubmatch(text); open != nil && familyForms[open[1]] != "" {
		return fmt.Errorf("it is unfinished; write it as %s", familyForms[open[1]])
	}
	return errors.New(`write a number, or a distribution such as "beta(20, 40)" or "1 + 2 * gamma(3.68, 1.09)"`)
}

func parseFamily(name string, fields []string) (Prior, error) {
	if name == "exponential" {
		name = "exp"
	}
	form, known := familyForms[name]
	if !known {
		return Prior{}, fmt.Errorf("%q is not a distribution; use exp, gamma, beta, uniform, normal or lognormal", name)
	}
	if want := strings.Count(form, ",") + 1; len(fields) != want {
		return Prior{}, fmt.Errorf("write it as %s, with points for decimals", form)
	}
	var args [2]float64
	for i, field := range fields {
		var err error
		if args[i], err = parseNumber(strings.TrimSpace(field)); err != nil {
			return Prior{}, fmt.Errorf("in %s, %w", form, err)
		}
	}
	const largestShape = 1e7 // gonum's incomplete beta and gamma functions lose accuracy beyond it
	a, b, inf := args[0], args[1], math.Inf(1)
	shape := func(x float64) bool { return x >= 0.01 && x <= largestShape }
	switch {
	case name == "exp" && a > 0:
		return Prior{scale: 1 / a, base: distuv.Exponential{Rate: 1}, hi: inf}, nil
	case name == "gamma" && shape(a) && b > 0:
		return Prior{scale: b, base: distuv.Gamma{Alpha: a, Beta: 1}, hi: inf}, nil
	case name == "beta" && shape(a) && shape(b):
		return Prior{scale: 1, base: distuv.Beta{Alpha: a, Beta: b}, hi: 1}, nil
	case name == "uniform" && a < b:
		return Prior{shift: a, scale: b - a, base: distuv.UnitUniform, hi: 1}, nil
	case name == "normal" && b > 0:
		return Prior{shift: a, scale: b, base: distuv.UnitNormal, lo: -inf, hi: inf}, nil
	case name == "lognormal" && b > 0:
		return Prior{scale: math.Exp(a), base: distuv.LogNormal{Sigma: b}, hi: inf}, nil
	case name == "uniform":
		return Prior{}, fmt.Errorf("in %s, low must be below high", form)
	case name == "gamma" || name == "beta":
		return Prior{}, fmt.Errorf("in %s, both must be above 0, and a shape between 0.01 and 1e7", form)
	}
	return Prior{}, fmt.Errorf("in %s, the last number must be above 0", form)
}

func parseNumber(text string) (float64, error) {
	value, err := strconv.ParseFloat(text, 64)
	if err != nil || !numberOnly.MatchString(text) || math.Abs(value) > 1e100 {
		return 0, fmt.Errorf("%q is not a usable number", text)
	}
	return value, nil
}

func formatNumber(x float64) string { return strconv.FormatFloat(x, 'g', -1, 64) }

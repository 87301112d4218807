package hat

import "math"

const (
	daysPerYear = 365
	// passiveDetectionFrom is the year from which passive detection improved, and the latest start.
	passiveDetectionFrom = 1998
)

// Form selects one of the model's two forms.
type Form string

// The forms of the model.
const (
	Stochastic    Form = "stochastic"
	Deterministic Form = "deterministic"
)

// Constants are the values that are not fitted.
type Constants struct {
	MuH    float64 // human death
	SigmaH float64 // human incubation
	Phi    float64 // stage 1 to stage 2
	Omega  float64 // recovery after treatment
	Sens   float64 // sensitivity of active screening
	FH     float64 // share of bites on humans

	MuV     float64 // tsetse death
	SigmaV  float64 // tsetse incubation
	Alpha   float64 // bites
	PV      float64 // infection of a fly per infectious bite
	Epsilon float64 // susceptibility of flies that have fed before
	Xi      float64 // emergence from pupae
	PS      float64 // pupal survival
	BV      float64 // tsetse births
}

// DefaultConstants returns the values of Davis 2023, Table 1.
func DefaultConstants() Constants {
	return Constants{
		MuH: 5.4795e-5, SigmaH: 0.0833, Phi: 0.0019, Omega: 0.006, Sens: 0.91, FH: 0.09,
		MuV: 0.03, SigmaV: 0.034, Alpha: 0.333, PV: 0.065, Epsilon: 0.05, Xi: 1.0 / 27, PS: 0.75, BV: 0.0505,
	}
}

// Field is a named number of a T, with the values that it can take.
type Field[T Constants | Params] struct {
	Name    string
	Meaning string
	Range   Range
	In      func(*T) *float64
}

// Range is an interval whose ends may be left out.
type Range struct {
	Lo, Hi         float64
	OpenLo, OpenHi bool
}

// Holds reports whether x lies in the range.
func (r Range) Holds(x float64) bool {
	return (x > r.Lo || (x == r.Lo && !r.OpenLo)) && (x < r.Hi || (x == r.Hi && !r.OpenHi))
}

var (
	share         = Range{Lo: 0, Hi: 1}
	positiveShare = Range{Lo: 0, Hi: 1, OpenLo: true}
	// divisor is for constants that the model divides by. As a rate, its least is once in 2.7 million years.
	divisor = Range{Lo: 1e-9, Hi: 1}
)

// ConstantFields lists the constants under the names that settings use.
var ConstantFields = []Field[Constants]{
	{"mu_h", "human death rate", share, func(c *Constants) *float64 { return &c.MuH }},
	{"sigma_h", "human incubation rate", divisor, func(c *Constants) *float64 { return &c.SigmaH }},
	{"phi", "rate from stage 1 to stage 2", divisor, func(c *Constants) *float64 { return &c.Phi }},
	{"omega", "recovery rate after treatment", divisor, func(c *Constants) *float64 { return &c.Omega }},
	{"sens", "sensitivity of active screening", share, func(c *Constants) *float64 { return &c.Sens }},
	{"f_h", "share of bites on humans", divisor, func(c *Constants) *float64 { return &c.FH }},
	{"mu_v", "tsetse death rate", divisor, func(c *Constants) *float64 { return &c.MuV }},
	{"sigma_v", "tsetse incubation rate", divisor, func(c *Constants) *float64 { return &c.SigmaV }},
	{"alpha", "tsetse bite rate", divisor, func(c *Constants) *float64 { return &c.Alpha }},
	{"p_v", "chance that an infectious bite infects the fly", divisor, func(c *Constants) *float64 { return &c.PV }},
	{"epsilon", "relative susceptibility of fed flies", share, func(c *Constants) *float64 { return &c.Epsilon }},
	{"xi", "rate of emergence from pupae", divisor, func(c *Constants) *float64 { return &c.Xi }},
	{"p_s", "pupal survival", divisor, func(c *Constants) *float64 { return &c.PS }},
	{"b_v", "tsetse birth rate", divisor, func(c *Constants) *float64 { return &c.BV }},
}

// kV is the rate at which flies leave each of their three stages of incubation.
func (c *Constants) kV() float64 { return 3 * c.SigmaV }

// unfed is the share of flies that have not had their first meal.
func (c *Constants) unfed() float64 { return c.MuV / (c.Alpha + c.MuV) }

// susceptibility is that of an average uninfected fly.
func (c *Constants) susceptibility() float64 { return c.unfed() + c.Epsilon*(1-c.unfed()) }

// stageSurvival is the chance that a fly lives through one stage of incubation.
func (c *Constants) stageSurvival() float64 { return c.kV() / (c.kV() + c.MuV) }

// InfectiousFlies returns the share of flies that are infectious at equilibrium
// when a share x of bites falls on infectious people.
func (c *Constants) InfectiousFlies(x float64) float64 {
	q, force := c.stageSurvival(), c.Alpha*c.PV*x
	return q * q * q * force * c.susceptibility() / (c.MuV + force*c.Epsilon)
}

// round takes halves up.
func round(x float64) int { return int(math.Floor(x + 0.5)) }

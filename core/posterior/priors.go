package posterior

import "ghatfit/core/dist"

// DefaultPriors returns the priors of Davis 2023, Table 1.
func DefaultPriors() Priors {
	priors := Priors{}
	for name, text := range map[string]string{
		"R0":          "1 + exp(10)",
		"r":           "1 + gamma(3.68, 1.09)",
		"k1":          "beta(16.97, 3.23)",
		"eta_post":    "gamma(3.54, 5.32e-5)",
		"gamma_post":  "gamma(2.45, 0.00192)",
		"b_gamma_pre": "beta(1, 1)",
		"spec":        "0.998 + 0.002 * beta(7.23, 2.41)",
		"u":           "beta(20, 40)",
		"d_change":    "2000 + 17 * beta(5, 6)",
		"eta_amp":     "gamma(2.013, 1.049)",
		"gamma_amp":   "gamma(1.001, 5)",
		"d_steep":     "gamma(39.57, 0.027)",
		"disp_act":    "beta(1, 2499)",
		"disp_pass":   "beta(1, 35713)",
	} {
		prior, err := dist.ParsePrior(text)
		if err != nil {
			panic(err)
		}
		priors[name] = prior
	}
	return priors
}

// AllFixed reports whether every parameter has a value in place of a prior.
func (p Priors) AllFixed() bool {
	for _, prior := range p {
		if _, fixed := prior.Value(); !fixed {
			return false
		}
	}
	return true
}

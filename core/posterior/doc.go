// Package posterior joins an area's likelihood to its priors, as a target for
// the samplers and for the calibration of the particle count.
//
// Read posterior.go, then priors.go for the defaults, and predict.go for the comparison
// of a fit with its data.
// The checks of a fit are ahead.go, heldout.go, influence.go and evidence.go.
package posterior

// Package hat is the model of gambiense sleeping sickness of Davis et al. 2023:
// its parameters, its deterministic and stochastic forms, and the likelihood of
// yearly case counts. docs/model.md gives the equations. Rates are per day.
//
// Read in this order:
//
//   - params.go, constants.go and setup.go: what is fitted, and what is not
//   - data.go and area.go: an area's rows, laid out by year
//   - model.go: the rates of a year, and the equilibrium that the model starts from
//   - flies.go, control.go and habitat.go: the tsetse, and vector control
//   - ode.go and stiff.go: the deterministic form
//   - particle.go and plain.go: the stochastic form, written plainly; simulator.go runs it on package kernel
//   - likelihood.go: how cases are reported
//   - filter.go: the one maker of filters. Then bootstrap.go; or guided.go, with screening.go,
//     forecast.go and learn.go
//   - surrogate.go: the rough likelihood that the sampler explores with
//   - path.go: trajectories
package hat

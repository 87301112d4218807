// Package dist holds the random streams, variates, log densities and priors
// that the model and the samplers are built from.
//
// Read rand.go first, since every random number comes from a [Key]. Then variates.go
// and table.go for draws, density.go and quick.go for log densities, and prior.go and
// parse.go for priors.
package dist

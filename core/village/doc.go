// Package village runs the experiments of Davis 2019 on the stochastic model:
// persistence, reinvasion, what empty screenings mean, and importation.
//
// Read lab.go for what the experiments share. Then persistence.go, detection.go,
// importation.go and flies.go each stand alone.
package village

// Package kernel is the tau-leaping step of the stochastic model, tuned for
// speed. It samples the same distribution as the plain step in package hat.
//
// A lane is one risk group of one particle. A step lays the expected counts of
// the lane's ten events end to end and runs a Poisson process of rate 1 along
// them: the points that fall on each stretch are independent Poisson counts, as
// ten separate draws would be. The distance to the next point carries over, so
// a step with no event needs no random number.
//
// Counts are int32, so they are exact in any population; only rates are float32.
// The portable and vector kernels do the same float32 operations in the same
// order, without fused multiply-adds, and give identical bits.
//
// Read kernel.go for the layout, portable.go for the step, and tilt.go for what the guided
// filter adds. The module in gen writes the same step as step_amd64.s.
package kernel

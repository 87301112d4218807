// Package diag judges chains: R-hat and effective sample sizes as R's posterior
// package defines them (Vehtari et al. 2021). Chains are slices of equal
// length, and a statistic that is undefined for them is NaN.
//
// Read diag.go, then transform.go for the ranks and halves that it uses, and ess.go.
// interval.go has the five numbers of a boxplot.
package diag

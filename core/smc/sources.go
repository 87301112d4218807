package smc

import (
	"gonum.org/v1/gonum/stat"
)

// Sources splits the variance of a filter's log estimate among the stages.
//
// The log estimate is a sum of one term for each stage. A stage's part is the covariance of
// its term with that sum, over repeated runs at one draw, so the parts add up to the variance.
// A part can be below zero, where a stage tends to undo the luck of others.
type Sources struct {
	products [][]float64 // by stage, then draw
	squares  []float64   // by draw
}

// Source is one stage's share of the variance, with its standard error.
type Source struct{ Share, Error float64 }

// Add records the runs at one draw that did not fail, each as the filter's Running.
func (s *Sources) Add(runs [][]float64) {
	if len(runs) < 2 {
		return
	}
	stages, degreesOfFreedom := len(runs[0]), float64(len(runs)-1)
	if s.products == nil {
		s.products = make([][]float64, stages)
	}
	totals, terms := make([]float64, len(runs)), make([]float64, len(runs))
	for i, running := range runs {
		totals[i] = running[stages-1]
	}
	s.squares = append(s.squares, stat.Variance(totals, nil)*degreesOfFreedom)
	for stage := range stages {
		for i, running := range runs {
			terms[i] = running[stage]
			if stage > 0 {
				terms[i] -= running[stage-1]
			}
		}
		s.products[stage] = append(s.products[stage], stat.Covariance(terms, totals, nil)*degreesOfFreedom)
	}
}

// Shares returns each stage's share, or nil until the runs have differed at two draws.
func (s *Sources) Shares() []Source {
	var shares []Source
	for _, products := range s.products {
		share, standardError := ratio(products, s.squares)
		if !(standardError >= 0) {
			return nil
		}
		shares = append(shares, Source{share, standardError})
	}
	return shares
}

package mcmc

import "math"

// worker is what one thread works with.
type worker struct {
	Evaluator
	surrogate func(theta []float64) float64
	scratch   *walker
}

func (s *Sampler) hireWorkers() {
	for len(s.workers) < s.threads {
		w := &worker{}
		if s.guided != nil {
			w.Evaluator = s.guided.NewGuidedEvaluator(s.state.Guide)
		} else {
			w.Evaluator = s.target.NewEvaluator()
		}
		if target, has := s.target.(SurrogateTarget); has {
			w.surrogate = target.Surrogate
		} else {
			w.surrogate = func(theta []float64) float64 { return w.Evaluate(theta, 0, 0, math.Inf(-1)).LogLikelihood }
		}
		s.workers = append(s.workers, w)
	}
}

func (w *worker) walker(s *scores) *walker {
	if w.scratch == nil {
		w.scratch = newWalker(s, w.surrogate)
	}
	return w.scratch
}

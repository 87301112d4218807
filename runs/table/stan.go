package table

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"ghatfit/runs/text"
)

// stanRun is what the comments of CmdStan or RStan say about the rows of one chain.
type stanRun struct {
	configuration map[string]string
	adapted       []int // how many rows came before each "Adaptation terminated"
	finished      bool
}

// readConfiguration takes in a comment such as "#   thin = 1 (Default)" or "# thin=1".
func (s *stanRun) readConfiguration(comment string) {
	key, value, _ := strings.Cut(strings.TrimLeft(comment, "# \t"), "=")
	words := strings.Fields(value)
	if len(words) == 0 {
		return
	}
	if s.configuration == nil {
		s.configuration = map[string]string{}
	}
	s.configuration[strings.TrimSpace(key)] = strings.ToLower(words[0])
}

// readProgress takes in a comment that comes after so many rows.
func (s *stanRun) readProgress(comment string, rows int) {
	switch {
	case strings.Contains(comment, "Adaptation terminated") && !s.finished:
		s.adapted = append(s.adapted, rows)
	case strings.Contains(comment, "Elapsed Time") && rows > 0:
		s.finished = true
	}
}

// saved returns the rows that a number of iterations leaves after thinning, or -1 if that is not known.
func (s *stanRun) saved(iterations string) int {
	n, err := strconv.Atoi(iterations)
	if err != nil {
		return -1
	}
	thin, _ := strconv.Atoi(s.configuration["thin"])
	thin = max(thin, 1)
	return (n + thin - 1) / thin
}

// warmup returns how many of the first rows are warm-up, or -1 if some are and nothing says how many.
func (s *stanRun) warmup() int {
	c := s.configuration
	switch {
	case len(s.adapted) > 0:
		return s.adapted[0]
	case c["save_warmup"] != "1" && c["save_warmup"] != "true", c["algorithm"] == "fixed_param":
		return 0
	}
	return s.saved(cmp.Or(c["num_warmup"], c["warmup"]))
}

// isUnfinished reports whether the sampler was to write more than so many rows, or has not signed off.
func (s *stanRun) isUnfinished(rows int) bool {
	return !s.finished && rows < s.warmup()+s.saved(s.configuration["num_samples"]) &&
		s.configuration["num_samples"] != ""
}

// keepStanDraws leaves out the rows that Stan writes and that are not draws from the posterior.
func (r *drawReader) keepStanDraws(p *drawPart) {
	place := p.sheet.place(p.header.number)
	warmup := p.stan.warmup()
	method := p.stan.configuration["method"]
	jitter, _ := strconv.ParseFloat(p.stan.configuration["stepsize_jitter"], 64)
	r.jittered = r.jittered || jitter > 0
	switch {
	case method == "optimize":
		r.problems.Add(place + ": this is the output of Stan's optimiser, which holds no draws")
	case len(p.stan.adapted) > 1:
		r.problems.Add(place + ": adaptation ends more than once below this header; give each chain's file by itself")
	case warmup < 0:
		r.problems.Add(
			place + ": the warm-up was saved, and no comment says where it ends; give the file as Stan wrote it",
		)
	case len(p.rows) == 0:
		r.problems.Add(place + ": there are no draws below this header")
	case warmup >= len(p.rows):
		r.problems.Add(place + ": every row below this header is warm-up; the chain has no draws yet")
	case method == "variational" || startsWithMean(p):
		r.warn(
			"%s is the mean of a variational approximation, not a draw, and was left out",
			p.sheet.place(p.rows[0].number),
		)
		r.warn(
			"the draws of a variational approximation are independent, so R-hat and ESS do not show whether it is good",
		)
		p.rows = p.rows[1:]
	default:
		if p.stan.isUnfinished(len(p.rows)) {
			r.warn("%s: the chain has %s of the %d that Stan was to save, so it has not finished",
				place, text.Count(len(p.rows)-warmup, "draw"), p.stan.saved(p.stan.configuration["num_samples"]))
		}
		if warmup > 0 {
			r.warn("%s: left out as saved warm-up: %s", p.sheet.name, describeRows(p.rows[:warmup]))
		}
		p.rows = p.rows[warmup:]
	}
}

// startsWithMean recognises variational output that has lost its comments, by the zeros that mark its mean.
func startsWithMean(p *drawPart) bool {
	for _, name := range []string{"lp__", "log_p__", "log_g__"} {
		at := slices.Index(p.header.cells, name)
		if x, err := parseDraw(p.rows[0].cell(at)); err != nil || x != 0 {
			return false
		}
	}
	return true
}

func describeRows(rows []line) string {
	return fmt.Sprintf("%s, from line %d to %d", text.Count(len(rows), "row"), rows[0].number, rows[len(rows)-1].number)
}

func (r *drawReader) warnOfDivergences(draws *Draws) {
	at := slices.Index(draws.Names, "divergent__")
	if at < 0 {
		return
	}
	all := slices.Concat(draws.Chains[at]...)
	diverged := 0
	for _, x := range all {
		if x > 0 {
			diverged++
		}
	}
	if diverged > 0 {
		r.warn(
			"%d of Stan's %s diverged, so the draws may be biased whatever R-hat says",
			diverged,
			text.Count(len(all), "transition"),
		)
	}
}

// warnOfStepSizes catches Stan's output that has lost its comments. A chain keeps one step size after its warm-up.
func (r *drawReader) warnOfStepSizes(draws *Draws) {
	at := slices.Index(draws.Names, "stepsize__")
	if at < 0 || r.jittered {
		return
	}
	varies := func(sizes []float64) bool { return slices.Min(sizes) < slices.Max(sizes) }
	if slices.ContainsFunc(draws.Chains[at], varies) {
		r.warn("stepsize__ changes within a chain, so unless stepsize_jitter was set, it holds warm-up or is " +
			"several chains joined; give the files as Stan wrote them")
	}
}

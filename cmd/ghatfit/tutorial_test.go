package main

import (
	"math"
	"os"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"

	"ghatfit/core/testkit"
)

var (
	savedFile   = regexp.MustCompile("(?s)as `([^`]+)`:\n\n```\\w+\n(.*?)```")
	transcript  = regexp.MustCompile("(?s)```console\n\\$ ([^\n]+)\n(.*?)```")
	anyNumber   = regexp.MustCompile(`[<>-]?\b\d[\d.,:]*(e-\d+)?%?`)
	passingNote = regexp.MustCompile(`^(\w+: (?:adaptive|sampling)),.*|(do not use these results);.*`)
)

// The tutorial's commands must print the lines that it shows, in that order. Times differ between runs and draws
// between processors, so after a fit only the words must be the same, and the estimates within Monte Carlo error.
func TestTutorial(t *testing.T) {
	t.Parallel()
	page, err := os.ReadFile("../../docs/tutorial.md")
	testkit.Must(t, err)
	d := newDesk(t)
	for _, file := range savedFile.FindAllStringSubmatch(string(page), -1) {
		d.write(file[1], file[2])
	}
	steps := transcript.FindAllStringSubmatch(string(page), -1)
	if len(steps) == 0 || len(steps) != strings.Count(string(page), "$ ghatfit") {
		t.Fatalf("only %d of the commands were found", len(steps))
	}
	for _, step := range steps {
		checkUsage(t, step[1])
	}
	t.Run("check", func(t *testing.T) {
		printed := desk{t, d.dir}.transcribe(steps[0][1], exitDone)
		for part := range strings.SplitSeq(steps[0][2], "…\n") {
			if !strings.Contains(printed, part) {
				t.Errorf("%s printed\n%s\nand not\n%s", steps[0][1], printed, part)
			}
		}
	})
	t.Run("fits", func(t *testing.T) {
		testkit.Long(t)
		estimates := 0
		for _, step := range steps[1:] {
			code := exitDone
			if strings.Contains(step[2], "not-converged") {
				code = exitUnconverged
			}
			estimates += compareTranscripts(t, step[2], desk{t, d.dir}.transcribe(step[1], code))
		}
		if estimates == 0 {
			t.Error("no estimate was compared")
		}
	})
}

// transcribe runs a command, and returns both its outputs as a terminal would show them.
func (d desk) transcribe(line string, code int) string {
	d.Helper()
	cmd := d.command(strings.Fields(line)[1:]...)
	printed, _ := cmd.CombinedOutput()
	if got := cmd.ProcessState.ExitCode(); got != code {
		d.Fatalf("%s ended with %d, want %d:\n%s", line, got, code, printed)
	}
	return string(printed)
}

// wording is what stays the same in a line: its words, and the year or count that a row of a table starts with.
func wording(line string) string {
	words := strings.Fields(passingNote.ReplaceAllString(line, "$1$2"))
	if len(words) == 0 {
		return ""
	}
	return words[0] + " " + anyNumber.ReplaceAllString(strings.Join(words[1:], " "), "#")
}

// compareTranscripts finds each shown line among those printed, and returns how many estimates it compared.
func compareTranscripts(t *testing.T, shown, printed string) (estimates int) {
	t.Helper()
	rest := strings.Split(printed, "\n")
	for want := range strings.SplitSeq(strings.TrimSpace(shown), "\n") {
		if want == "…" {
			continue
		}
		at := slices.IndexFunc(rest, func(line string) bool { return wording(line) == wording(want) })
		if at < 0 {
			t.Fatalf("the tutorial shows\n%s\nwhich is not in its place in\n%s", want, printed)
		}
		value, tolerance, found := estimateIn(want)
		if found {
			got, _, _ := estimateIn(rest[at])
			testkit.Near(t, "the estimate in "+want, got, value, tolerance)
			estimates++
		}
		rest = rest[at+1:]
	}
	return estimates
}

var (
	parameterRow = regexp.MustCompile(`^[a-zA-Z]\w* +[\d.e-]+ +([\d.e-]+) +[\d.e-]+ +([\d.e-]+)(?: +[\d.e-]+){5}$`)
	yearRow      = regexp.MustCompile(`^\d{4} +[<>]?([\d.]+)% `)
	endRow       = regexp.MustCompile(`^\w+ +stochastic +\d{4} +[<>]?([\d.]+)% `)
)

// estimateIn returns a row's median or PEoT, and how far another fit's may lie from it.
func estimateIn(line string) (value, tolerance float64, found bool) {
	const ess = 1000
	number := func(s string) float64 {
		x, _ := strconv.ParseFloat(s, 64) // the patterns match only numbers
		return x
	}
	if row := parameterRow.FindStringSubmatch(line); row != nil {
		medianError := math.Sqrt(math.Pi/2/ess) * number(row[1])
		return number(row[2]), testkit.Sigmas * math.Sqrt2 * medianError, true
	}
	for _, pattern := range []*regexp.Regexp{yearRow, endRow} {
		if row := pattern.FindStringSubmatch(line); row != nil {
			p := number(row[1]) / 100
			return p, testkit.Sigmas * math.Sqrt(2*p*(1-p)/ess), true
		}
	}
	return 0, 0, false
}

package table

import (
	"fmt"
	"math"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"ghatfit/core/diag"
	"ghatfit/core/testkit"
	"ghatfit/runs/text"
)

func drawFiles(t *testing.T, pattern string) []text.File {
	t.Helper()
	paths, err := filepath.Glob("testdata/draws/" + pattern)
	testkit.Must(t, err)
	files := make([]text.File, len(paths))
	for i, path := range paths {
		files[i], err = text.ReadFile(path)
		testkit.Must(t, err)
	}
	return files
}

func typedFiles(contents ...string) []text.File {
	files := make([]text.File, len(contents))
	for i, content := range contents {
		files[i] = text.File{Name: fmt.Sprint("f", i+1), Data: []byte(content)}
	}
	return files
}

// The files hold simulated draws. Values given to their last digit are from R's posterior 1.4.0; the
// others are the means that the draws were simulated with, within four standard errors.
func TestDrawsOfOtherPrograms(t *testing.T) {
	mean := func(s diag.Summary) float64 { return s.Mean }
	rhatRank := func(s diag.Summary) float64 { return s.RhatRank }
	for _, c := range []struct {
		file, shape, warning, variable string
		statistic                      func(diag.Summary) float64
		want, within                   float64
	}{
		{"stan-warmup.csv", "[lp__ mu] 1 100", "warm-up: 100 rows", "mu", mean, 1.01, 0.005},
		{"stan-chain-?.csv", "[lp__ mu] 4 200", "", "mu", rhatRank, 1.64, 0.005},
		{"shuffled.csv", "[x] 2 500", "", "x", rhatRank, 1.104, 0.0005},
		{"shuffled.csv", "[x] 2 500", "", "x", func(s diag.Summary) float64 { return s.ESSBulk }, 21, 0.5},
		{"unquoted-brackets.csv", "[x[1,1] sigma tau] 2 10", "", "sigma", mean, 20, 0.9},
		{"long-format.csv", "[a b] 2 20", "", "a", mean, 0, 0.64},
		{"long-format.csv", "[a b] 2 20", "", "b", mean, 100, 0.64},
		{file: "reserved-names.csv", shape: "[win draw iter n_iter] 2 20"},
		{file: "nan-rows-dropped.csv", shape: "[y_rep z_rep] 1 40", warning: "20 rows of 40"},
		{file: "truncated-last-line.csv", shape: "[lp__ mu sigma] 1 50", warning: "line 52 is cut short"},
		{file: "advi-mean-row.csv", shape: "[lp__ log_p__ log_g__ mu] 1 100", warning: "line 4 is the mean"},
		{file: "log-weight.csv", shape: "[x] 1 400", warning: `".log_weight" holds weights`},
		{file: "minus-nan.csv", shape: "[lp__ mu gq] 1 8", warning: `"gq" undefined`},
		{file: "chain-labels.csv", shape: "[a b] 2 200"},
		{file: "row-names.csv", shape: "[a b] 2 200"},
	} {
		draws, err := ReadDrawFiles(drawFiles(t, c.file), Options{})
		if err != nil {
			t.Errorf("%s: %v", c.file, err)
			continue
		}
		shape, warnings := fmt.Sprint(
			draws.Names,
			len(draws.Chains[0]),
			len(draws.Chains[0][0]),
		), strings.Join(
			draws.Warnings,
			"\n",
		)
		if shape != c.shape || !strings.Contains(warnings, c.warning) || (c.warning == "" && warnings != "") {
			t.Errorf("%s gave %s with the warnings %q", c.file, shape, warnings)
		} else if c.statistic != nil {
			got := c.statistic(diag.Summarise(draws.Chains[slices.Index(draws.Names, c.variable)]))
			if !(math.Abs(got-c.want) <= c.within) {
				t.Errorf("%s, %s: %g, want %g", c.file, c.variable, got, c.want)
			}
		}
	}
}

func TestJoinedFilesOfDrawsReadAsSeparateOnes(t *testing.T) {
	files, joined := drawFiles(t, "stan-chain-?.csv"), ""
	for _, file := range files {
		joined += string(file.Data)
	}
	want, err := ReadDrawFiles(files, Options{})
	testkit.Must(t, err)
	got, err := ReadDrawFiles(typedFiles(joined), Options{})
	testkit.Must(t, err)
	if fmt.Sprint(got.Chains) != fmt.Sprint(want.Chains) {
		t.Errorf("%d chains of %d draws", len(got.Chains[0]), len(got.Chains[0][0]))
	}
}

func TestLayoutsOfDraws(t *testing.T) {
	const rows = "x\n9\n8\n1\n2\n"
	const warm = "# num_warmup = 2\n# save_warmup = 1\n"
	for _, c := range []struct {
		files         []string
		want, warning string
	}{
		{[]string{warm + rows}, "[x] [[[1 2]]]", "warm-up"},
		{[]string{"# num_warmup = 5\n# save_warmup = true\n# thin = 3\n" + rows}, "[x] [[[1 2]]]", "warm-up"},
		{[]string{"# warmup=2\n# save_warmup=1\n" + rows}, "[x] [[[1 2]]]", "warm-up"},
		{[]string{"# num_warmup = 2\n# save_warmup = false (Default)\n" + rows}, "[x] [[[9 8 1 2]]]", ""},
		{[]string{warm + "# algorithm = fixed_param\n" + rows}, "[x] [[[9 8 1 2]]]", ""},
		{[]string{warm + rows + warm + "x\n7\n6\n3\n4\n"}, "[x] [[[1 2] [3 4]]]", "warm-up"},
		{[]string{"x\n9\n# Adaptation terminated\n# 0.5, 0.7\n1\n# Elapsed Time: 1\nx\n8\n# Adaptation terminated\n2\n"}, "[x] [[[1] [2]]]", ""},
		{[]string{"# num_samples = 9\nx\n1.25\n2.25\n3.2"}, "[x] [[[1.25 2.25]]]", "2 draws of the 9"},
		{[]string{"x,divergent__\n1,0\n2,1\n"}, "[x divergent__] [[[1 2]] [[0 1]]]", "1 of Stan's 2"},
		{[]string{"a,b\n1,2\n", "b,a\n4,3\n"}, "[a b] [[[1] [3]] [[2] [4]]]", ""},
		{[]string{"chain,iter,x\n1,1,5\n1,2,6\n", "chain,iter,x\n1,1,7\n1,2,8\n"}, "[x] [[[5 6] [7 8]]]", ""},
		{[]string{"chain,iter,x\n1,1,5\n1,2,6\nchain,iter,x\n1,3,7\n"}, "[x] [[[5 6 7]]]", ""},
		{[]string{rows, rows}, "[x] [[[9 8 1 2] [9 8 1 2]]]", "are the same"},
		{[]string{"chain,draw,x\n1,0.5,5\n1,0.25,6\n"}, "[draw x] [[[0.5 0.25]] [[5 6]]]", ""},
		{[]string{".chain,.iteration,.draw,x\nNA,NA,2,5\nNA,NA,1,6\n"}, "[x] [[[6 5]]]", "one chain"},
		{[]string{"chain,draw,0,1\n0,0,5,6\n"}, "[0 1] [[[5]] [[6]]]", ""},
		{[]string{"warmup,x\nTrue,9\nFalse,1\n"}, "[x] [[[1]]]", "warm-up"},
		{[]string{"# a,b\n1,2\n3,+inf\n"}, "[a b] [[[1 3]] [[2 NaN]]]", `"b" undefined`},
		{[]string{"Parameter,Iteration,value\nmean,2,5\nx[1,2],1,7\nmean,1,6\nx[1,2],2,8\n"}, "[mean x[1,2]] [[[6 5]] [[7 8]]]", ""},
		{[]string{"id,x\na,1\nb,3\nMean,2\n"}, "[x] [[[1 3]]]", "line 4"},
	} {
		draws, err := ReadDrawFiles(typedFiles(c.files...), Options{})
		if err != nil || fmt.Sprint(draws.Names, draws.Chains) != c.want ||
			!strings.Contains(fmt.Sprint(draws.Warnings), c.warning) {
			t.Errorf("%q gave %+v, %v", c.files, draws, err)
		}
	}
}

func TestDrawsThatAreRefused(t *testing.T) {
	for want, files := range map[string][]string{
		`f2 line 1 lacks the variable "b"`: {"a,b\n1,2\n", "a,c\n1,2\n"},
		`f2 line 1 has the variable "b"`:   {"a\n1\n", "a,b\n1,2\n"},
		"f2 line 2: this chain has 1":      {"a\n1\n2\n", "a\n1\n"},
		"line 2: the row has 3 cells":      {"a,b\n1.5,2,3\n2.5,3,4\n"},
		"line 3: the row has 1 cells":      {"a,b\n1,2\n3\n4,5\n"},
		"no draws yet":                     {"# num_warmup = 9\n# save_warmup = 1\nx\n1\n"},
		"no comment says where it ends":    {"# save_warmup = 1\nx\n1\n"},
		"optimiser":                        {"# method = optimize\nlp__,x\n1,2\n"},
		`"a" has iteration 1 twice`:        {"iter,variable,value\n1,a,1\n1,a,2\n"},
	} {
		if _, err := ReadDrawFiles(typedFiles(files...), Options{}); !text.IsInput(err) ||
			!strings.Contains(err.Error(), want) {
			t.Errorf("%q gave %v", files, err)
		}
	}
}

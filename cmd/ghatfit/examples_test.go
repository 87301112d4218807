package main

import (
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/spf13/cobra"

	"ghatfit/core/testkit"
)

// costlyExamples take a second or more, so without -long only their flags and arguments are checked.
var costlyExamples = []string{
	"ghatfit fit example", "ghatfit resume ghatfit-runs/Low", "ghatfit project", "ghatfit calibrate", "ghatfit loglik",
	"ghatfit village", "ghatfit kfe example", "ghatfit tsetse", "ghatfit validate", "ghatfit compare",
}

func isCostly(line string) bool {
	return slices.ContainsFunc(costlyExamples, func(start string) bool { return strings.HasPrefix(line, start) })
}

func TestExamplesInHelpRun(t *testing.T) {
	t.Parallel()
	fits := exampleFits(t)
	long := testkit.Size(0, 1) == 1
	done := map[string]bool{}
	eachCommand(rootCommand(), func(cmd *cobra.Command) {
		if cmd.Hidden {
			return
		}
		if !strings.Contains(cmd.Example, cmd.CommandPath()) {
			t.Errorf("%s has no example", cmd.CommandPath())
		}
		t.Run(cmd.CommandPath(), func(t *testing.T) {
			d := exampleDesk(t)
			for line := range strings.Lines(cmd.Example) {
				line = strings.TrimSpace(line)
				checkUsage(t, line)
				if isCostly(line) && (!long || done[line]) {
					continue
				}
				done[line] = true
				d.copyFitsNamedIn(line, fits)
				d.runExample(line)
			}
		})
	})
}

// checkUsage checks the flags and arguments of each command in a shell line, and runs nothing.
func checkUsage(t *testing.T, line string) {
	t.Helper()
	line, _, _ = strings.Cut(line, " > ")
	for command := range strings.SplitSeq(line, " | ") {
		words := strings.Fields(command)
		cmd, args, err := rootCommand().Find(words[1:])
		testkit.Must(t, err)
		testkit.Must(t, cmd.ParseFlags(args))
		testkit.Must(t, cmd.ValidateArgs(cmd.Flags().Args()))
		testkit.Must(t, cmd.ValidateRequiredFlags())
	}
}

// exampleFits returns a folder of tiny fits, with the names that the examples use.
func exampleFits(t *testing.T) string {
	d := newDesk(t)
	rows := "X,1998,3000,500,3,2\nX,1999,3000,400,1,1\n"
	d.write("tiny.csv", header+strings.ReplaceAll(rows, "X", "Low")+strings.ReplaceAll(rows, "X", "High")+
		strings.ReplaceAll(rows, "X", "Zone"))
	fit := append([]string{"fit", "--area", "Zone"}, tiny...)
	d.run(append(fit, "--area", "Low", "--area", "High")...)
	d.run(append(fit, "--model", "deterministic")...)
	return filepath.Join(d.dir, "ghatfit-runs")
}

// exampleDesk holds the files that the examples name, and a PATH of only ghatfit and stand-ins for Slurm.
func exampleDesk(t *testing.T) *standIn {
	d := &standIn{desk: newDesk(t)}
	d.makeBin()
	d.install("sbatch", "echo 77")
	d.install("squeue", "true")
	testkit.Must(t, os.Symlink(program, filepath.Join(d.dir, "bin", "ghatfit")))
	for name, source := range map[string]string{
		"cas.xlsx":     "table/testdata/tables/sheet-per-area.xlsx",
		"cases.xlsx":   "table/testdata/tables/formula-stored-zero.xlsx",
		"output_1.csv": "table/testdata/draws/stan-chain-1.csv",
		"output_2.csv": "table/testdata/draws/stan-chain-2.csv",
		"traps.csv":    "example/traps.csv",
		"drc.csv":      "example/areas.csv",
	} {
		content, err := os.ReadFile("../../runs/" + source)
		testkit.Must(t, err)
		d.write(name, string(content))
	}
	d.write("mosango.toml", tinyToml)
	d.write("targets.toml", "[vector_control]\nreduction = 0.9\n")
	d.write("villages.csv", "village,year,population,screened\na,2001,100,75\nb,2001,60,40\n")
	return d
}

// copyFitsNamedIn supplies the fits that a line names and no earlier line made. The default folder gets Low.
func (d *standIn) copyFitsNamedIn(line, fits string) {
	if strings.HasPrefix(line, "ghatfit fit") {
		return
	}
	names := []string{"Low"}
	for word := range strings.FieldsSeq(line) {
		name, isFit := strings.CutPrefix(word, "ghatfit-runs/")
		if isFit {
			names = append(names, name)
		}
	}
	for _, name := range names {
		path := filepath.Join(d.dir, "ghatfit-runs", name)
		if _, err := os.Stat(path); err != nil {
			testkit.Must(d, os.CopyFS(path, os.DirFS(filepath.Join(fits, name))))
		}
	}
}

// runExample gives a line to the shell, which must succeed and say something. The monitor is opened and left.
func (d *standIn) runExample(line string) {
	d.Helper()
	cmd := exec.Command("/bin/sh", "-c", line)
	cmd.Dir = d.dir
	cmd.Env = slices.Concat(d.command().Env, d.env)
	if strings.HasPrefix(line, "ghatfit watch") {
		term := d.terminal(cmd, 100, 30)
		term.press("", "Low")
		term.press("q")
		term.exits(exitDone)
		return
	}
	out, errs := d.finish(cmd, exitDone)
	_, file, redirected := strings.Cut(line, " > ")
	if redirected {
		out = d.read(file)
		errs = ""
	}
	if out+errs == "" {
		d.Errorf("%s printed nothing", line)
	}
}

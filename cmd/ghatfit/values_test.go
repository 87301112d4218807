package main

import (
	"path/filepath"
	"strings"
	"testing"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"
)

func TestNoFlagGuessesOrSpeaksGo(t *testing.T) {
	t.Parallel()
	eachCommand(rootCommand(), func(cmd *cobra.Command) {
		cmd.Flags().VisitAll(func(flag *pflag.Flag) {
			kind, _ := pflag.UnquoteUsage(flag)
			numeric := kind == "N" || flag.Value.Type() == "LIST" || flag.Value.Type() == "intSlice" || kind == "LIST"
			for _, value := range []string{"12.000", "abc", "1e999", `"`} {
				err := cmd.Flags().Set(flag.Name, value)
				if err == nil {
					if numeric && value == "12.000" {
						t.Errorf("%s --%s takes %s", cmd.CommandPath(), flag.Name, value)
					}
					flag.Changed = false
					continue
				}
				said := explainFlagError(cmd, err).Error()
				if strings.Contains(said, "strconv") || !strings.HasPrefix(said, "--"+flag.Name+": ") {
					t.Errorf("%s says %s", cmd.CommandPath(), said)
				}
			}
		})
	})
}

func TestFlagValuesAreReadAsCellsAre(t *testing.T) {
	t.Parallel()
	d := newDesk(t)
	d.fails(exitUsage, `--population: "12.000" could be 12000 or 12`, "check", "tiny.csv", "--population", "12.000")
	d.fails(exitDone, "12,000 people", "check", "tiny.csv", "--population", "12 000")
	d.fails(exitUsage, `"--plain" is the next flag`, "fit", "tiny.csv", "--out", "--plain")
	d.fails(exitUsage, "--out: the path is empty", "fit", "tiny.csv", "--out", "")
	d.fails(exitDone, "--settings is empty", "check", "tiny.csv", "--settings", "")
	d.fails(exitDone, `"other.toml" is not used`, "check", "tiny.csv", "--settings", "other.toml", "--settings",
		"tiny.toml")

	persistence := func(more ...string) []string {
		return append([]string{"village", "persistence", "--runs", "100", "--csv"}, more...)
	}
	d.fails(exitUsage, "thousands without a separator", persistence("--population", "2,050")...)
	d.fails(exitDone, "2,500 is read as two numbers", persistence("--population", "2,500")...)
	plain := d.run(persistence("--population", "50,60", "--coverage", "0.25")...)
	if typed := d.run(persistence("--population", "60", "--population", "50", "--coverage", "25%")...); typed != plain {
		t.Errorf("got\n%s\nwant\n%s", typed, plain)
	}
}

func TestTildeIsTheHomeFolder(t *testing.T) {
	t.Parallel()
	d := newDesk(t)
	home := newDesk(t)
	cmd := d.command("fit", "~/tiny.csv", "--settings=~/tiny.toml", "--out=~/fits")
	cmd.Env = append(cmd.Env, "HOME="+home.dir)
	d.finish(cmd, exitDone)
	home.fails(exitDone, "1 converged", "status", "fits")
	d.fails(exitUsage, `did not expand "~nobody"`, "fit", "tiny.csv", "--out=~nobody/fits")
	if entries, _ := filepath.Glob(filepath.Join(d.dir, "~*")); len(entries) > 0 {
		t.Errorf("made %v", entries)
	}
}

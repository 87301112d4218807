package main

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"ghatfit/core/testkit"
	"ghatfit/runs/report"
)

func TestStatusLog(t *testing.T) {
	d := newDesk(t)
	folder := t.TempDir()
	testkit.Must(t, os.CopyFS(folder, os.DirFS("../../runs/testdata/format-1")))
	d.run("resume", filepath.Join(folder, "paused"))
	for _, fit := range decode[[]report.FitLog](d, "status", folder, "--log") {
		if resumed := filepath.Base(fit.Path) == "paused"; fit.Log == nil || (resumed && len(fit.Log) < 3) {
			t.Errorf("%+v", fit)
		}
	}
	out := d.run("status", folder, "--log")
	for _, want := range []string{"no log was kept of this fit", "resumed, in the", "converged, with R-hat"} {
		if !strings.Contains(out, want) {
			t.Errorf("no %q in\n%s", want, out)
		}
	}
	testkit.Must(t, os.WriteFile(filepath.Join(folder, "paused", "log.json"), []byte("[{"), 0o600))
	d.fails(exitFailed, "log.json is damaged", "status", folder, "--log")
}

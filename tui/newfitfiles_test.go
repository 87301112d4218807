//go:build unix

package tui

import (
	"os"
	"path/filepath"
	"strconv"
	"strings"
	"syscall"
	"testing"

	tea "github.com/charmbracelet/bubbletea"

	"ghatfit/core/testkit"
	"ghatfit/tui/chart"
)

func TestFilesArePickedFromAList(t *testing.T) {
	d := newDriver(t, chart.Look{})
	writeTestFile(t, "data/a.csv", smallData)
	writeTestFile(t, "data/b.CSV", smallData)
	writeTestFile(t, "data/s.toml", "chains = 5\n")
	d.press("n down enter")
	d.mustShow(t, `data files in data/`, `▸a\.csv +1 kB`)
	d.press("left")
	d.mustShow(t, `data files in this folder`)
	d.press("da enter down enter")
	d.mustShow(t, `b\.CSV: 1 area`)
	d.press("tab")
	d.mustShow(t, `▸a\.csv`)
	d.press("esc down tab down enter enter")
	d.mustShow(t, `chains +5`, `fit data/b\.CSV --settings data/s\.toml`)
	d.press("tab left enter")
	d.mustShow(t, `chains +2`, `settings +│none`)
}

func TestOddFilesDoNoHarm(t *testing.T) {
	d := newDriver(t, chart.Look{})
	const odd = "odd\x1b]0;x\a\n/ two\tlines .csv"
	writeTestFile(t, odd, smallData)
	testkit.Must(t, syscall.Mkfifo("pipe.csv", 0o600))
	testkit.Must(t, os.Symlink("pipe.csv", "link.csv"))
	testkit.Must(t, os.Symlink("loop.csv", "loop.csv"))
	d.press("n")
	if strings.Contains(d.frame, ".csv") || strings.Contains(d.frame, "\x1b") {
		t.Errorf("%q", d.frame)
	}
	d.press("pipe.csv enter")
	d.mustShow(t, `"pipe.csv" is not a file`)
	d.press("/")
	d.mustShow(t, `cannot list "pipe.csv/"`)
	d.hit(tea.KeyCtrlU)
	d.press("odd enter two enter")
	d.mustShow(t, `1 area`, `No command is shown`)
	if got := d.form.request().Data; got != odd {
		t.Errorf("the path is %q", got)
	}
}

func TestAHugeFolderIsListedInPart(t *testing.T) {
	d := newDriver(t, chart.Look{})
	const files = 6500
	writeTestFile(t, "many/0.csv", smallData)
	for i := 1; i < files; i++ {
		testkit.Must(t, os.Link("many/0.csv", filepath.Join("many", strconv.Itoa(i)+".csv")))
	}
	d.press("n many/")
	d.mustShow(t, "Too many to list")
	if rows := len(d.form.picker.rows); rows >= files {
		t.Errorf("%d rows", rows)
	}
	d.press("6499.csv")
	d.mustShow(t, `6499\.csv: 1 area`)
}

func TestParentOf(t *testing.T) {
	for folder, want := range map[string]string{
		"": "../", "../": "../../", "a/": "", "a/b/": "a/", "/a/": "/", "/": "/", "~/": "~/../", "~/a/": "~/",
	} {
		if got := parentOf(folder); got != want {
			t.Errorf("above %q is %q, not %q", folder, want, got)
		}
	}
}

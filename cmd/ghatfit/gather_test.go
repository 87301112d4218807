package main

import (
	"encoding/json"
	"strings"
	"testing"

	"ghatfit/core/testkit"
)

func TestGatherWritesItsListAndNothingElse(t *testing.T) {
	t.Parallel()
	d := newDesk(t)
	records := "area,year,passive\nBakole,2010,3\nBakolle,2010,4\n"
	d.write("records.csv", records)
	gather := func(code int, more ...string) (stdout, stderr string) {
		return d.finish(d.command(append([]string{"gather", "records.csv", "--map", "example"}, more...)...), code)
	}
	for range 2 { // an earlier list is replaced
		out, _ := gather(exitDone, "--unplaced", "left.csv", "--json")
		var report object
		testkit.Must(t, json.Unmarshal([]byte(out), &report))
		field[object](t, report, "read").holds(t, `"records": 2, "cases": 7`)
		field[object](t, report, "by_names").holds(t, `"cases": 3`)
		report.first(t, "not_placed").holds(t, `"line": 3, "cases": 4`)
	}
	if left := d.read("left.csv"); !strings.HasSuffix(left, `Zambeli""?",records.csv,3,Bakolle,2010,4`+"\n") {
		t.Errorf("the list is %q", left)
	}
	for _, precious := range []string{"./records.csv", "tiny.csv"} {
		before := d.read(precious)
		if _, errs := gather(exitUsage, "--unplaced", precious); !strings.Contains(errs, "left alone") ||
			d.read(precious) != before {
			t.Errorf("%s was overwritten: %s", precious, errs)
		}
	}
}

package tui

import (
	"os"
	"strings"
	"testing"

	"ghatfit/core/testkit"
	"ghatfit/tui/chart"
)

var newFitScreens = map[string]screen{
	"new-fit": {keys: "n example down down Low", shows: []string{
		`data +example`, `▸areas +Low│`, `seed +1`, `╭ the data as understood`, `\$ ghatfit fit example`,
	}},
}

func TestFormShowsFaultsAndStartsNothing(t *testing.T) {
	d := newDriver(t, chart.Look{})
	testkit.Must(t, os.WriteFile("cases.csv", []byte("year,population,passive\n05,100,1\n"), 0o600))
	d.press("n ca tab enter")
	explained := strings.Contains(d.frame, "two digits") && strings.Contains(d.frame, "ghatfit fit cases.csv")
	if d.queue.Busy() > 0 || !explained {
		t.Errorf("%s", d.frame)
	}
}
